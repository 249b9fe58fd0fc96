// Reads the data that the page carries, and lays out the summary and the sections that have something to show.

const NAMED_PASSES = 4;

// `counts` are [word, number] pairs.
function breakdown(counts, explains = true) {
  const present = counts.filter(([, count]) => count);
  const segment = ([word, count]) => {
    const node = el(`span.${toneOf(word)}`);
    node.style.flexGrow = count;
    return node;
  };
  return [el("div.bar", present.map(segment)), el("p.soft", present.map(([word, count]) => `${formatCount(count)}\u00a0${word}`).join(" \u00b7 ")),
    explains && glossary(present.map(([word]) => word))];
}

const countBy = (items, words, wordOf) => words.map(word => [word, items.filter(item => wordOf(item) === word).length]);
const summaryCard = (label, figure, tone, ...rest) => el("div.card.padded", el("h4", label), el(`div.figure.${tone}`, figure), rest);

function summarySection({results, gates, findings, campaigns, lints, gains}) {
  const cases = gates.flatMap(gate => gate.cases), passes = new Set(findings.map(finding => finding.pass));
  const changeWord = item => item.change === "same" || item.change === "new" ? "pass" : item.change;
  const total = field => sum(campaigns.map(campaign => campaign[field]));
  return el("div.columns",
    results.length > 0 && summaryCard("Functions", formatCount(results.length), "", breakdown(countBy(results, VERDICTS, verdictWord))),
    gates.length > 0 && summaryCard("Gate", worstOutcome(gates), toneOf(worstOutcome(gates)),
      breakdown(countBy(cases, [...CHANGES, "pass"], changeWord))),
    lints.length > 0 && lintSummary(lints),
    gains.length > 0 && gainsSummary(gains),
    findings.length + campaigns.length > 0 && summaryCard("Findings", formatCount(findings.length), findings.length ? "bad" : "good",
      el("p.soft", findings.length > 0 && `in ${[...passes].slice(0, NAMED_PASSES).join(", ")}`,
        passes.size > NAMED_PASSES && ` and ${passes.size - NAMED_PASSES} more`)),
    campaigns.length > 0 && summaryCard("Programs fuzzed", formatCount(total("programs")), "",
      el("p.soft", `in ${formatDuration(total("seconds"))}, by ${plural(campaigns.length, "campaign")}`)));
}

function renderReport(data) {
  const results = data.validations.flatMap(run => run.functions.map(result => ({...result, origin: run.path})));
  const incorrect = results.filter(result => result.verdict === "incorrect");
  const sections = [
    ...answerSections(data.answers),
    ["Gate", data.gates, gatesSection],
    ["Counterexamples", incorrect, counterexamplesSection],
    ["Lint", data.lints, lintSection],
    ["Findings", data.findings, findingsSection],
    ["Campaigns", data.campaigns, campaignsSection],
    ["Verdicts", results, verdictsSection],
    ["Gains", data.gains, gainsSection],
  ].filter(([, items]) => items.length);
  document.title = data.title;
  document.body.append(
    el("nav", el("strong", "vptrcheck"), ["Summary", ...sections.map(([title]) => title)].map(title => el("a", {href: `#${title.toLowerCase()}`}, title))),
    el("main",
      el("section", {id: "summary"}, el("h1", document.title), data.answers.map(answerSummary), summarySection({...data, results})),
      sections.map(([title, items, render]) => el("section", {id: title.toLowerCase()}, el("h2", title), render(items, data))),
      el("footer", `vptrcheck ${data.version}, from ${data.inputs.join(", ")}`)));
}

renderReport(JSON.parse(document.getElementById("data").textContent));
