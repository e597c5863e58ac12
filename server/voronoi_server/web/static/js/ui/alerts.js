// Alerts a player who is in another tab or window, by the document's title and by a sound.

import { gameChanges, gameResets, ownColor, ownGames } from "../net/games.js";
import { challenges, offerChanges } from "../net/offers.js";
import { getStored, setStored } from "../net/storage.js";
import { byId } from "./dom.js";
import { setTitleAlert } from "./navigation.js";

/** @type {AudioContext | null} */
let audio = null;
/** The turns and challenges that the player has been alerted to already. @type {string[]} */
let alerted = [];

const isSoundOn = () => getStored("sound", true);

/** Set up the sound button, and start alerting the player to their turns and to challenges. */
export function startAlerts() {
  /** Make the sound button show whether sound is on. */
  const show = () => byId("sound").setAttribute("aria-pressed", String(isSoundOn()));
  byId("sound").addEventListener("click", () => {
    setStored("sound", !isSoundOn());
    show();
    chime();
  });
  addEventListener("storage", show);
  show();
  // A browser lets a page play sound only after a click or a key press.
  for (const type of ["pointerup", "keydown"])
    addEventListener(type, enableAudio, { capture: true });
  for (const events of [gameChanges, gameResets, offerChanges]) events.on(updateAlerts);
}

/**
 * Put "Your turn" or "A challenge" in the document's title while one waits for the player, and
 * chime for a new one if the tab is hidden or unfocused.
 */
function updateAlerts() {
  const turns = ownGames()
    .filter((log) => log.turn === ownColor(log))
    .map((log) => `${log.id} ${log.moves.length}`);
  const due = [...turns, ...challenges.keys()];
  setTitleAlert(turns.length ? "Your turn" : due.length ? "A challenge" : "");
  const isAway = document.hidden || !document.hasFocus();
  if (isAway && due.some((each) => !alerted.includes(each))) chime();
  alerted = due;
}

/** Create or resume the audio context, if sound is on. */
function enableAudio() {
  if (isSoundOn() && "AudioContext" in globalThis) {
    audio ??= new AudioContext();
    if (audio.state === "suspended") audio.resume().catch(() => {});
  }
}

/** Play two rising notes, if sound is on. */
function chime() {
  enableAudio();
  if (!audio || !isSoundOn()) return;
  const now = audio.currentTime;
  const tone = new OscillatorNode(audio, { frequency: 660 });
  const volume = new GainNode(audio);
  tone.frequency.setValueAtTime(880, now + 0.12);
  volume.gain.setValueAtTime(0.2, now).exponentialRampToValueAtTime(0.001, now + 0.5);
  tone.connect(volume).connect(audio.destination);
  tone.start();
  tone.stop(now + 0.5);
}
