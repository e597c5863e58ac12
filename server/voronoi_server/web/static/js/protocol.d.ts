// The protocol's messages, as far as the page reads them. /api/schema has them in full.

type Color = "white" | "black";
type Player = { name: string; bot: boolean; guest: boolean; house: boolean };
type Clock = { initial_ms: number; increment_ms: number };
/** A game's place in a pair: the pair's id, and whether the game is number 1 or 2. */
type Leg = { pair: string; number: number; rated: boolean; tournament: string | null };
type Rules = {
  arena: string;
  n: number;
  batches: string | number | number[];
  free_opening?: boolean;
  /** A string when it is too large for a JavaScript number. */
  grid?: number | string;
  touching?: boolean;
  spacing?: string;
};

/** The rules and the clock of a game or an offer. */
type Terms = { rules: Rules; clock: Clock };
type Offer = Terms & {
  id: string;
  kind: "seek" | "challenge" | "invitation";
  by: Player;
  to: string | null;
  color: Color | null;
  rated: boolean;
  rematch: string | null;
};
type Outcome = { winner: Color | null; reason: string | null; score: Record<Color, string> | null };
type Pairing = Terms & Record<Color, Player> & { leg: Leg | null };
type GameSummary = Pairing & Outcome & { id: string; started_at: number };

/** The fields that every event in a game's log has. */
type Logged = { game: string; number: number; at: number; white_ms: number; black_ms: number };
type Started = Logged &
  Pairing & {
    type: "started";
    start_ms: number;
    no_show: "abort" | "forfeit";
    opening: string[][];
    offers: string[];
  };
type GameEvent =
  | Started
  | (Logged & { type: "moved"; points: string[] })
  | (Logged & { type: "resumed"; refund_ms: number })
  | (Logged & Outcome & { type: "ended" });
/** The event that a player has left a game, or with `since` null that they are back. */
type Absence = {
  type: "absence";
  game: string;
  color: Color;
  since: number | null;
  wait_ms: number;
};
type Lobby = {
  counts: { players: number; seeks: number; games: number };
  players: Player[];
  seeks: Offer[];
  games: GameSummary[];
};
type ServerEvent =
  | GameEvent
  | Absence
  | { type: "rated"; result: RatingChange }
  | { type: "challenged"; offer: Offer }
  | { type: "offer_closed"; offer: string; reason: string; game: string | null }
  | (Lobby & { type: "lobby_update" } & Record<`${"players" | "seeks" | "games"}_gone`, string[]>);

type Welcome = {
  player: Player;
  token: string | null;
  former_name: string | null;
  games: string[];
};
/** The reply to an offer. `game` is set if the offer has started a game already. */
type Offered = { offer: Offer; game: string | null; unrated: string | null };
type Rating = {
  name: string;
  bot: boolean;
  arena: string;
  rating: number;
  deviation: number;
  pairs: number;
  change: number;
  provisional: boolean;
};
type RatingChange = Record<"pair" | "name", string> & {
  change: number;
  unrated: string | null;
};
type TournamentPlan = Terms & {
  name: string;
  format: "round-robin" | "swiss" | "knockout" | "arena";
  rated: boolean;
  pairs: number;
  rounds: number | null;
  duration_ms: number | null;
  starts_at: number | null;
  scoring?: "games" | "territory";
};
type TournamentSummary = {
  id: string;
  organiser: string;
  plan: TournamentPlan;
  status: "open" | "running" | "finished" | "cancelled";
  entrants: number;
  ends_at: number | null;
};
/** One row of a tournament's standings. */
type Placing = { player: Player; withdrawn: boolean } & Record<
  "rank" | "points" | "territory" | "wins" | "ties" | "losses" | "byes",
  number
>;
type TournamentPair = {
  round: number;
  first: string;
  second: string | null;
  games: string[];
  points: number[] | null;
};
type Tournament = {
  summary: TournamentSummary;
  standings: Placing[];
  crosstable: Record<string, Record<string, number>>;
  crosstable_is_partial: boolean;
  pairs: TournamentPair[];
  unrated: string | null;
};

/** The type of the reply to each request. */
type Replies = Record<"seek" | "challenge" | "invite" | "rematch", Offered> &
  Record<
    "decline" | "cancel" | "move" | "resign" | "abort" | "claim" | "watch" | "unwatch",
    object
  > &
  Record<"create_tournament" | "change_tournament" | "get_tournament", Tournament> & {
    opt_in: { games: string[] };
    accept: { game: string };
    get_lobby: Lobby;
    get_history: { games: GameSummary[]; next: string | null };
    get_profile: { player: Player; online: boolean; created_at: number; ratings: Rating[] };
    get_leaderboard: { ratings: Rating[] };
    get_tournaments: { tournaments: TournamentSummary[]; next: string | null };
    export_account: Record<string, unknown>;
    delete_account: object;
  };

/** The analysis of a board, from Black's side. */
type Evaluation = {
  outcome: "win" | "tie" | "loss" | null;
  proved: boolean;
  share: string | null;
  exact: boolean;
};
type Suggestion = { points: string[] };
/** A review's judgement of one move. */
type Verdict = {
  ply: number;
  grade: "given" | "best" | "good" | "inaccuracy" | "mistake" | "blunder" | null;
  sign: string;
  proved: boolean;
  better: Suggestion | null;
  missed_win: boolean;
  comment: string;
};
type Review = { plies: Verdict[]; turning_point: number | null; summary: string };
type Advice = {
  evaluation: Evaluation;
  best: Suggestion | null;
  best_is_proved: boolean;
  strategy: { points: string[]; source: string; why: string } | null;
};
type Puzzle = Record<"start" | "moves" | "answers" | "refutation", string[]> & {
  id: string;
  grade: string;
  rules: Rules;
  status: "open" | "solved" | "refuted";
  score: Record<Color, string>;
};
