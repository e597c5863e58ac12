// Calling the player back from another tab or window: by the title, and by a sound.

import { gameChanges, gameResets, ownColor, ownGames } from "../net/games.js";
import { challenges, offerChanges } from "../net/offers.js";
import { recall, remember } from "../net/storage.js";
import { part } from "./dom.js";
import { setCall } from "./navigation.js";

/** @type {AudioContext | null} */
let audio = null;
/** The turns and challenges that have been called already. @type {string[]} */
let called = [];

const isOn = () => recall("sound", true);

export function startAttention() {
  const show = () => part("sound").setAttribute("aria-pressed", String(isOn()));
  part("sound").addEventListener("click", () => {
    remember("sound", !isOn());
    show();
    chime();
  });
  addEventListener("storage", show);
  show();
  // A browser lets a page sound only once it has been pressed on.
  for (const type of ["pointerup", "keydown"]) addEventListener(type, wakeAudio, { capture: true });
  for (const topic of [gameChanges, gameResets, offerChanges]) topic.on(call);
}

function call() {
  const turns = ownGames()
    .filter((log) => log.turn === ownColor(log))
    .map((log) => `${log.id} ${log.moves.length}`);
  const due = [...turns, ...challenges.keys()];
  setCall(turns.length ? "Your turn" : due.length ? "A challenge" : "");
  const isAway = document.hidden || !document.hasFocus();
  if (isAway && due.some((each) => !called.includes(each))) chime();
  called = due;
}

function wakeAudio() {
  if (isOn() && "AudioContext" in globalThis) {
    audio ??= new AudioContext();
    if (audio.state === "suspended") audio.resume().catch(() => {});
  }
}

/** Two rising notes. */
function chime() {
  wakeAudio();
  if (!audio || !isOn()) return;
  const now = audio.currentTime;
  const tone = new OscillatorNode(audio, { frequency: 660 });
  const volume = new GainNode(audio);
  tone.frequency.setValueAtTime(880, now + 0.12);
  volume.gain.setValueAtTime(0.2, now).exponentialRampToValueAtTime(0.001, now + 0.5);
  tone.connect(volume).connect(audio.destination);
  tone.start();
  tone.stop(now + 0.5);
}
