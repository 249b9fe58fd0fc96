// The table of verdicts, with filters.

const VERDICTS = ["incorrect", "unknown", "unsupported", "vacuous", "bounded", "correct"];
const verdictWord = result => result.vacuous && ["correct", "bounded"].includes(result.verdict) ? "vacuous" : result.verdict;
const UNDECIDED = ["unknown", "unsupported", "vacuous"];
const wordsFor = result => UNDECIDED.includes(verdictWord(result)) ? [verdictWord(result), "undecided"] : [verdictWord(result)];
const FILTERS = ["incorrect", "undecided", ...VERDICTS.slice(1)];

const ORDERS = new Map([
  ["worst first", (a, b) => VERDICTS.indexOf(verdictWord(a)) - VERDICTS.indexOf(verdictWord(b)) || a.identical - b.identical],
  ["slowest first", (a, b) => b.seconds - a.seconds],
  ["in input order", () => 0],
]);

const isMangled = result => result.demangled !== result.name;
const functionTitle = result => isMangled(result) ? result.demangled : `@${result.name}`;

function verdictRow(result, showOrigin) {
  const cells = [
    el("td", badge(verdictWord(result))),
    el("td", el("code", functionTitle(result)), isMangled(result) && el("div.mono.soft", result.name),
      showOrigin && el("div.soft", result.origin)),
    el("td", result.kind && [badge(result.kind, "bad"), " "],
      Object.entries(result.caveats ?? {}).map(([kind, text]) => el("div", badge(kind, "warn"), " ", text)),
      result.pass && [el("code", result.pass), ": "],
      result.identical ? el("span.soft", "identical") : result.reason.split("\n")[0]),
    el("td.number", {"data-label": "seconds"}, result.seconds.toFixed(2)),
  ];
  const hasMore = result.counterexample || result.reason.includes("\n");
  return expandableRow(cells, hasMore && (() => counterexampleView(result)));
}

// The filters live in the address, so they survive a reload and can be sent as a link.
function saveFilters(filters) {
  const address = new URL(location.href);
  for (const [name, value] of Object.entries(filters))
    if (value) address.searchParams.set(name, value);
    else address.searchParams.delete(name);
  try {
    history.replaceState(null, "", address);
  } catch {
    // A sandboxed frame may not change its address. The filters still work.
  }
}

function verdictsSection(results) {
  const showOrigin = results.some(result => result.origin !== results[0].origin);
  const searchable = result => [result.name, result.demangled, result.reason, result.kind, result.pass, result.origin, ...wordsFor(result)];
  const haystacks = results.map(result => searchable(result).join("\n").toLowerCase());
  const countOf = word => results.filter(result => wordsFor(result).includes(word)).length;
  const offered = FILTERS.filter(countOf), saved = new URLSearchParams(location.search);
  const chosen = new Set(saved.get("show")?.split(" ").filter(word => offered.includes(word)));
  const table = el("div"), tally = el("span.soft.tally", {role: "status"});

  const update = () => {
    const words = search.value.toLowerCase().split(/\s+/);
    const matching = results.filter((result, index) => (!chosen.size || wordsFor(result).some(word => chosen.has(word))) &&
      !(changedOnly.checked && result.identical) && words.every(word => haystacks[index].includes(word)));
    const headings = [el("th.status", "Verdict"), el("th.function", "Function"), el("th", "Reason"), el("th.number", "Seconds")];
    saveFilters({show: [...chosen].join(" "), search: search.value, changed: changedOnly.checked && "only", order: order.selectedIndex && order.value});
    tally.textContent = `${formatCount(matching.length)} of ${formatCount(results.length)}`;
    table.replaceChildren(...pagedTable(headings, matching.sort(ORDERS.get(order.value)), result => verdictRow(result, showOrigin)));
  };
  const filterButton = verdict => {
    const click = event => {
      if (!chosen.delete(verdict)) chosen.add(verdict);
      event.target.setAttribute("aria-pressed", chosen.has(verdict));
      update();
    };
    const attributes = {click, "aria-pressed": chosen.has(verdict), title: MEANINGS.get(verdict) ?? ""};
    return el(`button.filter.${toneOf(verdict)}`, attributes, `${verdict} ${formatCount(countOf(verdict))}`);
  };
  const search = el("input", {type: "search", placeholder: "Name, reason or pass", "aria-label": "Search", input: update});
  const changedOnly = el("input", {type: "checkbox", change: update});
  const order = el("select", {"aria-label": "Order", change: update}, [...ORDERS.keys()].map(name => el("option", name)));
  search.value = saved.get("search") ?? "";
  changedOnly.checked = saved.has("changed");
  if (ORDERS.has(saved.get("order"))) order.value = saved.get("order");
  update();
  return el("div.card", el("div.row", offered.map(filterButton), search, el("label", changedOnly, " changed only"), order, tally),
    el("div.padded", glossary(offered)), table);
}
