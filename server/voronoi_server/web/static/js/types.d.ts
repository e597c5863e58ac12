// The page's own types that many modules name.

type View = import("./game/view.js").View;
type Draft = import("./game/draft.js").Draft;
type Position = import("./rules/position.js").Position;
type GameLog = import("./rules/log.js").GameLog;
type Viewport = import("./board/viewport.js").Viewport;
type Shape = import("./board/shapes.js").Shape;
type Child = import("./ui/dom.js").Child;
type Attributes = import("./ui/dom.js").Attributes;
type Marker = import("./rules/territory.js").Marker;
