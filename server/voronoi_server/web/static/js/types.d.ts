// The page's own types that many modules name.

type View = import("./game/view.js").View;
type BoardView = import("./board/view.js").BoardView;
type Draft = import("./board/draft.js").Draft;
type GameLog = import("./rules/log.js").GameLog;

type Child = import("./ui/dom.js").Child;
type Attributes = import("./ui/dom.js").Attributes;
