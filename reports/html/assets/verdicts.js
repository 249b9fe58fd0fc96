// The table of verdicts, with filters.

const VERDICTS = ["incorrect", "unknown", "unsupported", "vacuous", "bounded", "correct"];
const verdictWord = result => result.vacuous && ["correct", "bounded"].includes(result.verdict) ? "vacuous" : result.verdict;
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
    el("td.number", result.seconds.toFixed(2)),
  ];
  const hasMore = result.counterexample || result.reason.includes("\n");
  return expandableRow(cells, hasMore && (() => counterexampleView(result)));
}

function verdictsSection(results) {
  const showOrigin = results.some(result => result.origin !== results[0].origin);
  const searchable = result => [result.name, result.demangled, result.reason, result.kind, result.pass, result.origin];
  const haystacks = results.map(result => searchable(result).join("\n").toLowerCase());
  const chosen = new Set(), table = el("div"), tally = el("span.soft.tally", {role: "status"});

  const update = () => {
    const words = search.value.toLowerCase().split(/\s+/);
    const matching = results.filter((result, index) => (!chosen.size || chosen.has(verdictWord(result))) &&
      !(changedOnly.checked && result.identical) && words.every(word => haystacks[index].includes(word)));
    const headings = [el("th.status", "Verdict"), el("th.function", "Function"), el("th", "Reason"), el("th.number", "Seconds")];
    tally.textContent = `${formatCount(matching.length)} of ${formatCount(results.length)}`;
    table.replaceChildren(...pagedTable(headings, matching.sort(ORDERS.get(order.value)), result => verdictRow(result, showOrigin)));
  };
  const filterButton = verdict => {
    const count = results.filter(result => verdictWord(result) === verdict).length;
    const click = event => {
      if (!chosen.delete(verdict)) chosen.add(verdict);
      event.target.setAttribute("aria-pressed", chosen.has(verdict));
      update();
    };
    return count > 0 && el(`button.filter.${toneOf(verdict)}`, {click, "aria-pressed": false}, `${verdict} ${formatCount(count)}`);
  };
  const search = el("input", {type: "search", placeholder: "Name, reason or pass", "aria-label": "Search", input: update});
  const changedOnly = el("input", {type: "checkbox", change: update});
  const order = el("select", {"aria-label": "Order", change: update}, [...ORDERS.keys()].map(name => el("option", name)));
  update();
  return el("div.card", el("div.row", VERDICTS.map(filterButton), search, el("label", changedOnly, " changed only"), order, tally), table);
}
