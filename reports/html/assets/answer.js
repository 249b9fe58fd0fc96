// The answer of `check`: its summary, each problem with the C++ beside the IR, the gain and what is left open.

const OUTCOMES = ["wrong", "undecided", "bounded", "proved"];
const MEASURES = [["vtable_loads", "Vtable loads"], ["indirect_calls", "Indirect calls"], ["code_bytes", "Bytes of code"]];
const CONCLUSION_TONES = {passed: "good", failed: "bad", broken: "bad", undecided: "warn"};
const LINES_AROUND_PROBLEM = 5;

const spellFrame = frame => `${frame.file}:${frame.line}${frame.column ? `:${frame.column}` : ""}`;
const sentence = phrase => phrase.replace(/^[a-z](?=[a-z]* )/, letter => letter.toUpperCase());
const percentChange = (before, after) => before === after || !before ? "" : `${after > before ? "+" : "\u2212"}${Math.abs(100 * (after - before) / before).toFixed(1)}%`;
const fromTo = (gain, measure) => `${formatCount(gain.without[measure])} \u2192 ${formatCount(gain.with[measure])}`;

function outcomeCard(label, counts) {
  const total = sum(Object.values(counts)), proved = counts.proved + counts.bounded;
  return summaryCard(label, total ? `${(Math.floor(1000 * proved / total) / 10).toFixed(1)}% proved` : "none", "",
    breakdown(OUTCOMES.map(outcome => [outcome, counts[outcome]]), false));
}

function problemCountCard(label, answer, severity, tone, meaning) {
  const problems = answer.problems.filter(problem => problem.severity === severity);
  const accepted = problems.filter(problem => problem.in_baseline).length;
  return summaryCard(label, formatCount(problems.length), problems.length ? tone : "good",
    el("p.soft", meaning, accepted > 0 && `; ${accepted} in the baseline`));
}

function answerSummary(answer) {
  const files = answer.parts.filter(part => part.kind === "file").length, {functions, group_functions, steps} = answer.counts;
  return el("div.stack.answer",
    el(`div.card.padded.conclusion.${CONCLUSION_TONES[answer.outcome]}`, el("p.claim", answer.in_short),
      el("p.soft", `${plural(files, "file")} of ${answer.database}, with ${answer.compiler}, in ${formatDuration(answer.seconds)}`)),
    el("div.columns",
      problemCountCard("Wrong", answer, "wrong", "bad", "shown by a counterexample or a test run"),
      problemCountCard("At risk", answer, "risk", "warn", "code that the optimizer may get wrong")),
    el("div.columns", outcomeCard("Functions", functions), outcomeCard("Functions with groups", group_functions),
      outcomeCard("Steps: one pass on one function", steps)),
    glossary(OUTCOMES.filter(outcome => functions[outcome] || steps[outcome])));
}

// The lines around the problem and its notes, and those that the counterexample ran.
function cxxListing(problem, sources) {
  const notes = problem.notes.filter(note => note.location).map(note => ({...note.location[0], message: note.message}));
  const ran = (problem.result?.counterexample?.source.steps ?? []).flatMap(step => step.location ?? []);
  const isAt = line => frame => frame.file === line.file && frame.line === line.line;
  const isNear = (line, frame, distance) => frame.file === line.file && Math.abs(frame.line - line.line) <= distance;
  const shown = sources.filter(line => isNear(line, problem, LINES_AROUND_PROBLEM) || notes.some(note => isNear(line, note, 1)) || ran.some(isAt(line)));
  const render = (line, index, lines) => [
    index > 0 && lines[index - 1].line + 1 < line.line && el("div.line.idle", el("span.step"), el("span.text", "\u22ee")),
    el(`div.line.${isAt(line)(problem) ? "differs" : notes.some(isAt(line)) ? "changed" : ""}`, {"data-source": `${line.file}:${line.line}`},
      el("span.step", `${line.line}`), el("span.text", line.text || " "), notes.filter(isAt(line)).map(note => el("span.result", note.message)))];
  const files = [...groupBy(shown, line => line.file)].sort(([a], [b]) => (b === problem.file) - (a === problem.file));
  return files.length > 0 && el("div.listings.cxx", files.map(([file, lines]) => [el("h4", file), lines.sort((a, b) => a.line - b.line).map(render)]));
}

// Pointing at a line of C++ lights up its IR, and the other way round.
function linkLines(event) {
  const sourcesOf = node => node?.dataset.source.split("\n") ?? [], wanted = sourcesOf(event.target.closest("[data-source]"));
  const isCxx = Boolean(event.target.closest(".cxx"));
  for (const line of event.currentTarget.querySelectorAll("[data-source]"))
    line.classList.toggle("linked", Boolean(line.closest(".cxx")) !== isCxx && sourcesOf(line).some(source => wanted.includes(source)));
}

function knownBug(bug) {
  const status = bug.fixed_in ? `Fixed in LLVM ${bug.fixed_in}.` : bug.upstream.length ? "No release is known to fix it." : "No upstream report is known.";
  return labelled("Known bug", el("p", `${bug.title} ${status}`, bug.upstream.map(href => [" ", el("a", {href, rel: "noreferrer"}, `#${href.split("/").at(-1)}`)])));
}

function problemCard(problem, sources) {
  const frames = problem.location ?? [];
  const ir = problem.result && counterexampleView(problem.result);
  return el("div.card.problem",
    el("div.row", problem.severity === "wrong" ? badge("wrong") : badge("at risk", "warn"),
      el("h3.mono", problem.file ? `${problem.file}:${problem.line}` : problem.function), el("code.soft", problem.rule),
      problem.pass && el("span.soft", "pass ", el("code", problem.pass)), problem.in_baseline && badge("in the baseline")),
    el("div.padded.stack",
      el("p.claim", sentence(problem.message)),
      el("div.columns", labelled("Remedy", el("p", sentence(problem.remedy), ".")), problem.bug && knownBug(problem.bug),
        labelled("In", el("code", problem.function), problem.parts.length > 0 && el("p.soft", problem.parts.join(", ")),
          frames.length > 1 && frames.map((frame, index) => el("p.soft", index ? "inlined into " : "", `${frame.function} at ${spellFrame(frame)}`)))),
      el("div.beside", {mouseover: linkLines}, cxxListing(problem, sources), ir)));
}

function problemsSection(found) {
  const cards = el("div");
  return [cards, paginate(cards, found, 10, ({problem, answer}) => problemCard(problem, answer.sources))];
}

function gainSection(gains) {
  const row = gain => el("tr", el("td", el("code", gain.demangled)), MEASURES.map(([measure]) => el("td.number", fromTo(gain, measure))));
  return gains.map(({total, most}) => el("div.stack",
    el("div.columns", MEASURES.map(([measure, label]) => summaryCard(label, fromTo(total, measure), "",
      el("p.soft", percentChange(total.without[measure], total.with[measure]) || "no change", " with the flag")))),
    most.length > 0 && el("div.card", el("table",
      el("thead", el("tr", el("th", "Functions that gain most"), MEASURES.map(([, label]) => el("th.number", label)))), el("tbody", most.map(row))))));
}

function undecidedSection(functions) {
  const row = item => el("tr",
    el("td.function", el("code", item.demangled), el("div.soft", item.location ? spellFrame(item.location[0]) : item.part)),
    el("td", item.uses_groups && [badge("uses groups", "info"), " "], item.reason.split("\n")[0]));
  return el("div.card", pagedTable([el("th", "Function"), el("th", "Why")], functions.sort((a, b) => b.uses_groups - a.uses_groups), row));
}

function partsSection(answers) {
  const number = count => el("td.number", count ? formatCount(count) : "");
  const row = part => expandableRow([el("td", badge(part.status)), el("td", part.kind !== "file" && `${part.kind}: `, el("code", part.name)),
    OUTCOMES.map(outcome => number(part.counts.functions[outcome])), el("td.number", part.from_cache ? "cached" : part.seconds.toFixed(1))],
    part.message && (() => el("pre", part.message)));
  const headings = [el("th.status", "Status"), el("th", "Part"), [...OUTCOMES, "seconds"].map(word => el("th.number", word[0].toUpperCase() + word.slice(1)))];
  return answers.map(answer => el("div.stack",
    el("div.card", pagedTable(headings, [...answer.parts].sort((a, b) => (a.status === "done") - (b.status === "done")), row)),
    el("div.columns", preformatted("Options dropped", answer.dropped.join("\n")), preformatted("Notes", answer.notes.join("\n")))));
}

// Rows for the page's list of sections.
function answerSections(answers) {
  const undecided = answers.flatMap(answer => answer.parts).flatMap(part => part.undecided.map(item => ({...item, part: part.name})));
  return [
    ["Problems", answers.flatMap(answer => answer.problems.map(problem => ({problem, answer}))), problemsSection],
    ["Gain", answers.map(answer => answer.gain).filter(Boolean), gainSection],
    ["Undecided", undecided, undecidedSection],
    ["Files", answers, partsSection],
  ];
}
