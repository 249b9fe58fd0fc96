// Building blocks of the page. Strings only ever become text nodes, so no name can turn into markup.

// el("td.number", {title: "..."}, child, ...): the attributes are optional, and empty children are dropped.
function el(selector, ...children) {
  const [tag, ...classes] = selector.split(".");
  const node = tag.startsWith("svg:")
    ? document.createElementNS("http://www.w3.org/2000/svg", tag.slice(4))
    : document.createElement(tag);
  node.classList.add(...classes.filter(Boolean));
  if (children[0]?.constructor === Object)
    for (const [name, value] of Object.entries(children.shift()))
      if (typeof value === "function") node.addEventListener(name, value);
      else node.setAttribute(name, value);
  for (const child of children.flat(Infinity)) if (child) node.append(child);
  return node;
}

const TONES = new Map(Object.entries({
  correct: "good", bounded: "info", incorrect: "bad", unknown: "warn", unsupported: "quiet",
  passed: "good", failed: "bad", broken: "bad", vacuous: "warn",
  proved: "good", wrong: "bad", done: "good", unfinished: "warn", failed: "bad",
  pass: "good", fail: "bad", undecided: "warn", regression: "bad", error: "bad", known: "warn", fixed: "good",
  affected: "bad", clean: "good", vacuous: "warn",
}));
const MEANINGS = new Map(Object.entries({
  bounded: "proved only for runs that stay within the bound on loops and recursion; longer runs are not covered",
  undecided: "neither proved nor refuted, which says nothing about whether the code is right",
  unknown: "undecided: the proof ran out of time or memory, or met a difference that it could not confirm",
  unsupported: "undecided: the function uses a construct that is not modelled",
  vacuous: "undecided: the source has no defined run within the bound, so any target would pass",
}));
const toneOf = word => TONES.get(word) ?? "quiet";
const badge = (word, tone = toneOf(word)) => el(`span.badge.${tone}`, word);
const formatCount = number => number.toLocaleString("en-US");
const plural = (count, noun) => `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;
const capitalized = sentence => sentence.replace(/^(the|when|only) /, word => word[0].toUpperCase() + word.slice(1));
const sum = numbers => numbers.reduce((total, number) => total + number, 0);
const labelled = (label, ...content) => el("div", el("h4", label), content);
const preformatted = (label, text) => text && labelled(label, el("pre", text));
// What those of the words mean that do not explain themselves.
const glossary = words => el("div.glossary", words.filter(word => MEANINGS.has(word)).map(word =>
  el("p", el(`b.${toneOf(word)}`, word), ` \u2013 ${MEANINGS.get(word)}`)));
const byName = (left, right) => left.localeCompare(right, "en", {numeric: true});

function formatDuration(seconds) {
  const [size, unit] = [[86400, "d"], [3600, "h"], [60, "min"]].find(([size]) => seconds >= 2 * size) ?? [1, "s"];
  return `${Number((seconds / size).toFixed(1))} ${unit}`;
}

function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    if (!groups.has(keyOf(item))) groups.set(keyOf(item), []);
    groups.get(keyOf(item)).push(item);
  }
  return groups;
}

// Its content is built when it is first opened.
function disclosure(label, build) {
  const node = el("details", el("summary", label));
  node.addEventListener("toggle", () => node.append(build()), {once: true});
  return node;
}

// A table row that unfolds `build()` below itself; without `build`, a plain row.
function expandableRow(cells, build) {
  if (!build) return el("tr", cells);
  let details;
  const toggle = () => {
    details ??= el("tr.opened", el("td", {colspan: row.cells.length}, build()));
    row.setAttribute("aria-expanded", !details.isConnected);
    if (details.isConnected) details.remove();
    else row.after(details);
  };
  const click = () => getSelection().isCollapsed && toggle();
  const keydown = event => event.key === "Enter" && toggle();
  const row = el("tr.opens", {tabindex: 0, "aria-expanded": false, click, keydown}, cells);
  return row;
}

// Fills `parent` a page at a time, which keeps the page quick however many items there are.
// Returns the button that adds the next page.
function paginate(parent, items, pageSize, render) {
  let shown = 0;
  const addPage = () => {
    parent.append(...items.slice(shown, shown += pageSize).map(render));
    more.hidden = shown >= items.length;
    more.textContent = `Show more (${formatCount(Math.max(items.length - shown, 0))} left)`;
  };
  const more = el("button.more", {click: addPage});
  addPage();
  return more;
}

function pagedTable(headings, items, renderRow) {
  const body = el("tbody");
  return [el("table.has-openers", el("thead", el("tr", headings)), body), paginate(body, items, 100, renderRow)];
}
