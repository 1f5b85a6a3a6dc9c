// Each module as its terminals.
import { byId, html, qualityOf, rebuild, setNotice, setText } from "./dom.js";

const PRESENCE = {
  Online: ["Online", "good"],
  Misconfigured: ["Gives no values", "bad"],
  Offline: ["Offline", "bad"],
  Unknown: ["Not heard yet", "uncertain"],
  OutOfService: ["Out of service", "quiet"],
};
const SECTIONS = [
  { title: "Inputs", pattern: /^DI\.DI\d+$/, lamps: true },
  { title: "Outputs", pattern: /^DO\.DO\d+$/, lamps: true },
  { title: "Analog inputs", pattern: /^AI\./ },
  { title: "Analog outputs", pattern: /^AO\./ },
  { title: "Counts and settings", pattern: /^(DI|DO|Config)\./, folded: true },
  { title: "Values", pattern: /./ },
];

const localPath = (node) => node.path.split(".").slice(2).join(".");
const views = new Map();

export const valueText = (node) =>
  node.value === "" && qualityOf(node) === "bad" ? "no value" : `${node.value} ${node.unit ?? ""}`.trim();

function lamp(node) {
  const light = html("i", {});
  const name = localPath(node).split(".").pop();
  const button = html("button", { class: "terminal" }, light, name, node.label && html("small", {}, node.label));
  const show = (now) => {
    const [quality, digit] = [qualityOf(now), now.value === "true" ? "1" : "0"];
    setText(
      light,
      { good: digit, uncertain: `${digit}?`, bad: "×" }[quality],
      `lamp ${quality === "good" ? { 0: "off", 1: "on" }[digit] : quality}`,
    );
    button.title = `${now.label ?? name}: ${valueText(now)}, ${now.status}`;
  };
  return { button, show };
}

function value(node) {
  const figure = html("b", {});
  const name = node.isTag ? localPath(node) : localPath(node).replace(/^(AI|AO|Config)\./, "");
  const button = html("button", { class: "value" }, html("span", {}, node.label ?? name), figure);
  const show = (now) =>
    setText(figure, { good: "", uncertain: "? ", bad: "× " }[qualityOf(now)] + valueText(now), qualityOf(now));
  return { button, show };
}

function section({ title, lamps, folded }, nodes, shows, choose) {
  const buttons = nodes.map((node) => {
    const { button, show } = lamps ? lamp(node) : value(node);
    shows.set(node.path, show);
    button.dataset.path = node.path;
    button.onclick = () => choose(node.path);
    return button;
  });
  const grid = html("div", { class: lamps ? "terminals" : "values" }, ...buttons);
  return folded ? html("details", {}, html("summary", {}, title), grid) : html("div", {}, html("h3", {}, title), grid);
}

function card(module, choose) {
  const text = (kind) => html("p", { class: kind });
  const view = {
    place: text("quiet"),
    badge: text("badge"),
    why: text("notice"),
    unheard: text("notice"),
    counts: text("quiet"),
    shows: new Map(),
  };
  views.set(module.name, view);
  const sectionOf = (node) =>
    node.isTag ? SECTIONS.at(-1) : SECTIONS.find(({ pattern }) => pattern.test(localPath(node)));
  const sections = SECTIONS.map((kind) => [kind, module.nodes.filter((node) => sectionOf(node) === kind)]).filter(
    ([, nodes]) => nodes.length > 0,
  );
  return html(
    "article",
    { class: "card module" },
    html("div", { class: "heading" }, html("div", {}, html("h2", {}, module.name), view.place), view.badge),
    view.why,
    view.unheard,
    ...sections.map(([kind, nodes]) => section(kind, nodes, view.shows, choose)),
    module.moreNodes > 0 &&
      html("p", { class: "quiet" }, `and ${module.moreNodes} more tags, which opcbridge check lists`),
    view.counts,
  );
}

/** `choose(path)` is called when a node is clicked. */
export function showModules(modules, choose) {
  const shape = modules.map((module) => [
    module.name,
    module.moreNodes,
    module.nodes.map((node) => [node.path, node.label, node.isTag]),
  ]);
  rebuild(byId("modules"), shape, () => {
    views.clear();
    return modules.map((module) => card(module, choose));
  });
  for (const module of modules) {
    const { place, badge, why, unheard, counts, shows } = views.get(module.name);
    const [presence, quality] = PRESENCE[module.presence];
    const lastProblem = module.presence === "Online" && module.lastError ? ` · Last problem: ${module.lastError}` : "";
    setText(place, module.place);
    setText(badge, presence, `badge ${quality}`);
    setNotice(why, !["Online", "OutOfService"].includes(module.presence) && module.lastError);
    setNotice(unheard, module.unheard.length > 0 && `Never read by the other master: ${module.unheard.join(", ")}`);
    const speed = module.presence === "Online" ? ` · answers in ${module.responseMs.toFixed(1)} ms` : "";
    setText(counts, `${module.requests} requests, ${module.failures} failed${speed}${lastProblem}`);
    for (const node of module.nodes) shows.get(node.path)(node);
  }
}
