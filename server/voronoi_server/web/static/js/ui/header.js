// The bar at the top: where you are, who you are, the connection and the theme.

import { connection } from "../net/reconnection.js";
import { recall, remember } from "../net/storage.js";
import { part, setText } from "./dom.js";
import { navigations } from "./navigation.js";

const STATES = {
  connecting: "Connecting…",
  online: "Connected",
  offline: "Reconnecting…",
  refused: "Signed out",
};

export function startHeader() {
  connection.changes.on(() => {
    part("connection").textContent = STATES[connection.state];
    part("connection").dataset.state = connection.state;
    const { player } = connection;
    setText(part("account"), player && !player.guest ? player.name : "Sign in");
  });
  navigations.on(() => {
    const section = `/${location.pathname.split("/")[1]}`;
    for (const anchor of document.querySelectorAll(".top nav a")) {
      anchor.ariaCurrent = anchor.getAttribute("href") === section ? "page" : null;
    }
  });
  startTheme();
}

/** The system's theme, unless the player has picked the other one. */
function startTheme() {
  const system = matchMedia("(prefers-color-scheme: dark)");
  const isDark = () => recall("dark", system.matches);
  const apply = () => {
    document.documentElement.style.colorScheme = isDark() ? "dark" : "light";
    part("theme").ariaPressed = String(isDark());
  };
  part("theme").addEventListener("click", () => {
    remember("dark", isDark() === system.matches ? !isDark() : null);
    apply();
  });
  system.addEventListener("change", apply);
  apply();
}
