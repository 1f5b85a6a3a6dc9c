// Keeps the page up to date, and says so when it cannot.
import { showAccess } from "./access.js";
import { openDetail, showDetail } from "./detail.js";
import { byId, clock, fetchJson, html, rebuild, setNotice, setText } from "./dom.js";
import { showModules } from "./modules.js";
import { showMqtt } from "./mqtt.js";
import { showSafety } from "./safety.js";
import { showTraffic } from "./traffic.js";

const PAUSE_MS = 300;
const TURNS_BETWEEN_ACCESS = 7;

let chosenBus = new URLSearchParams(location.hash.slice(1)).get("bus") ?? "";
let lastContact;

function showSummary({ version, endpoint, buses, historyError, isInClear }) {
  const total = (key) => buses.reduce((sum, bus) => sum + bus[key], 0);
  const [modules, offline] = [total("modules"), total("offline")];
  setText(byId("about"), `${endpoint} · version ${version}`);
  setText(
    byId("summary"),
    offline > 0 ? `${offline} of ${modules} modules offline` : "No module is offline",
    `badge ${offline > 0 ? "bad" : "good"}`,
  );
  setNotice(byId("history-error"), historyError && `History is not being stored: ${historyError}`);
  byId("in-clear").hidden = !isInClear;
}

function showBuses({ buses, bus: shown }) {
  rebuild(byId("buses"), [buses, shown], () =>
    buses.map(({ name, offline }) => {
      const button = html(
        "button",
        { "aria-pressed": name === shown },
        offline > 0 ? `${name} · ${offline} offline` : name,
      );
      button.onclick = () => (location.hash = new URLSearchParams({ bus: (chosenBus = name) }));
      return button;
    }),
  );
}

function showLines({ lines }) {
  const shown = lines.map((line) => ({
    figures: {
      Port: `${line.port}${line.isConnected ? "" : " (closed)"}`,
      "Cycle time": line.isConnected ? `${line.cycleMs.toFixed(0)} ms` : "none",
      Load: `${(line.load * 100).toFixed(0)}%`,
    },
    problem: line.isConnected
      ? line.isOverloaded && "The line cannot poll as often as asked. Raise pollMs or the baud rate."
      : line.isInService && line.lastError,
  }));
  const figure = ([name, text]) => html("div", {}, html("dt", {}, name), html("dd", {}, text));
  rebuild(byId("lines"), shown, () =>
    shown.map(({ figures, problem }) =>
      html(
        "div",
        { class: "card" },
        html("dl", { class: "figures" }, ...Object.entries(figures).map(figure)),
        problem && html("p", { class: "notice" }, problem),
      ),
    ),
  );
}

function showLoss(error) {
  const cause =
    error?.cause === "refused"
      ? `The bridge refuses: ${error.message.trim() || "see its log."}`
      : "The bridge does not answer.";
  setText(byId("summary"), "No contact", "badge bad");
  const age = lastContact ? `What is shown is from ${clock(lastContact)}, and may be wrong by now. ` : "";
  setNotice(byId("lost"), `${cause} ${age}Trying again.`);
  document.body.className = "lost";
}

async function refresh(turn) {
  const plant = await fetchJson("plant", { bus: chosenBus });
  const modules = plant.lines.flatMap((line) => line.modules);
  lastContact = Date.now();
  showSummary(plant);
  showBuses(plant);
  showLines(plant);
  showMqtt(plant);
  showSafety(plant);
  showModules(modules, openDetail);
  setNotice(byId("lost"), "");
  document.body.className = "";
  await Promise.all([
    showTraffic(plant),
    showDetail(modules.flatMap((module) => module.nodes)),
    turn % TURNS_BETWEEN_ACCESS === 0 && showAccess(),
  ]);
}

// A browser slows the timers of a hidden page, so what that page shows on its return is old.
document.onvisibilitychange = () => !document.hidden && Date.now() - lastContact > 3000 && showLoss();

for (let turn = 0; ; turn++) {
  await refresh(turn).catch(showLoss);
  await new Promise((resume) => setTimeout(resume, PAUSE_MS));
}
