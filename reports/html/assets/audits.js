// What lint found, and what the flag gains according to stats.

function placeText(place, module) {
  return place.file ? [place.file, place.line, place.column].filter(Boolean).join(":") : module;
}

function lintRow(finding) {
  const cells = [
    el("td", badge(finding.rule, "bad")),
    el("td", el("code", placeText(finding, finding.module)), finding.function && el("div.mono.soft", finding.demangled)),
    el("td", finding.message),
  ];
  const {related} = finding;
  return expandableRow(cells, () => el("div.stack",
    related && labelled("Note", el("code", placeText(related, finding.module)), `: ${related.message}`),
    labelled("Remedy", finding.remedy), labelled("Module", el("code", finding.module))));
}

const lintSection = runs => runs.map(run => el("div.card",
  el("div.row", run.findings.length ? badge("failed", "bad") : badge("passed", "good"), el("h3.mono", run.path),
    el("span.soft", `${plural(run.findings.length, "finding")} in ${plural(run.modules.length, "module")}`)),
  run.findings.length > 0 && pagedTable([el("th.status", "Rule"), el("th.function", "Place"), el("th", "Problem")], run.findings, lintRow),
  run.notes.length > 0 && el("div.padded", labelled("Not checked", run.notes.map(note => el("p.soft", note))))));

const COUNTERS = new Map([
  ["indirect_calls", "Indirect calls"], ["indirect_calls_in_loops", "In loops"],
  ["vtable_loads", "Vtable loads"], ["vtable_loads_in_loops", "In loops"],
  ["launders", "Launders"], ["strips", "Strips"],
]);
const COSTS = [...COUNTERS.keys()].slice(0, 4);

const savingIn = (row, counter) => (row.before?.[counter] ?? 0) - (row.after?.[counter] ?? 0);
// A function that only one build has was inlined or split off, and gains nothing itself.
const gainOf = row => row.before && row.after ? sum(COSTS.map(counter => savingIn(row, counter))) : 0;

function gainRow(row) {
  const figure = (counts, counter) => counts ? formatCount(counts[counter]) : "\u2013";
  const tone = counter => {
    const saving = row.before && row.after && COSTS.includes(counter) ? savingIn(row, counter) : 0;
    return saving > 0 ? "good" : saving < 0 ? "bad" : "quiet";
  };
  return el("tr", el("td", el("code", row.demangled)), [...COUNTERS.keys()].map(counter =>
    el(`td.number.change.${tone(counter)}`, {"data-label": counter.replaceAll("_", " ")}, `${figure(row.before, counter)} \u2192 ${figure(row.after, counter)}`)));
}

const gainsSection = runs => runs.map(run => {
  const changed = run.functions.filter(row => [...COUNTERS.keys()].some(counter => savingIn(row, counter)));
  const headings = [el("th.function", "Function"), [...COUNTERS.values()].map(heading => el("th.number", heading))];
  return el("div.card",
    el("div.row", el("h3.mono", run.path), el("span.soft", `${formatCount(changed.length)} of ${plural(run.functions.length, "function")} changed; those that gain most come first`)),
    pagedTable(headings, [run.total, ...changed.sort((a, b) => gainOf(b) - gainOf(a))], gainRow));
});

function lintSummary(runs) {
  const findings = sum(runs.map(run => run.findings.length));
  return summaryCard("Lint findings", formatCount(findings), findings ? "bad" : "good",
    el("p.soft", `in ${plural(sum(runs.map(run => run.modules.length)), "module")}`));
}

function gainsSummary(runs) {
  const change = counter => ["before", "after"].map(side => formatCount(sum(runs.map(run => run.total[side]?.[counter] ?? 0)))).join(" \u2192 ");
  return summaryCard("Vtable loads", change("vtable_loads"), "", el("p.soft", `indirect calls: ${change("indirect_calls")}`));
}
