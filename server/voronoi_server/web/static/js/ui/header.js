// The bar at the top of every screen.

import { connection } from "../net/reconnection.js";
import { getStored, setStored } from "../net/storage.js";
import { byId, setText } from "./dom.js";
import { navigations } from "./navigation.js";

const STATES = {
  connecting: "Connecting…",
  online: "Connected",
  offline: "Reconnecting…",
  refused: "Signed out",
};

/** Keep the top bar's connection state, player name, current section and theme up to date. */
export function startHeader() {
  connection.changes.on(() => {
    byId("connection").textContent = STATES[connection.state];
    byId("connection").dataset.state = connection.state;
    const { player } = connection;
    setText(byId("account"), player && !player.guest ? player.name : "Sign in");
  });
  navigations.on(() => {
    const section = `/${location.pathname.split("/")[1]}`;
    for (const anchor of document.querySelectorAll(".top nav a")) {
      anchor.ariaCurrent = anchor.getAttribute("href") === section ? "page" : null;
    }
  });
  startTheme();
}

/** Apply the stored theme, or else the system's, and set up the button that switches it. */
function startTheme() {
  const system = matchMedia("(prefers-color-scheme: dark)");
  const isDark = () => getStored("dark", system.matches);
  const apply = () => {
    document.documentElement.style.colorScheme = isDark() ? "dark" : "light";
    byId("theme").ariaPressed = String(isDark());
  };
  byId("theme").addEventListener("click", () => {
    setStored("dark", isDark() === system.matches ? !isDark() : null);
    apply();
  });
  system.addEventListener("change", apply);
  apply();
}
