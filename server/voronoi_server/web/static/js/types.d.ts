// Global aliases for the page's types that many modules use.

type GameView = import("./game/view.js").GameView;
type BoardView = import("./board/view.js").BoardView;
type Draft = import("./board/draft.js").Draft;
type GameLog = import("./rules/log.js").GameLog;

type Child = import("./ui/dom.js").Child;
type Attributes = import("./ui/dom.js").Attributes;
