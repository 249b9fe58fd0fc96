// A counterexample: both functions side by side, with the executed lines numbered as in their files, the steps that differ
// marked, and each pointer in the colour of its group.

const GROUP_HUES = [215, 28, 285, 165, 330, 85, 190, 255];
const IR_TOKEN = /(%"[^"]*"|%[-\w.$]+|!invariant\.(?:group|load)|@llvm\.(?:launder|strip)\.invariant\.group[.\w]*)/;
const DEFINED_NAME = /^\s*(%"[^"]*"|%[-\w.$]+) = /;
const LONGEST_UNFOLDED_RUN = 60, SHOWN_VALUES = 4;

// Hands out one colour for each group, the same on both sides.
class Palette {
  hues = new Map();

  paint(group, text) {
    const count = this.hues.size;
    if (!this.hues.has(group))
      this.hues.set(group, GROUP_HUES[count % GROUP_HUES.length] + 17 * Math.floor(count / GROUP_HUES.length));
    const node = el("span.group", {title: group}, text);
    node.style.setProperty("--hue", this.hues.get(group));
    return node;
  }

  legend() {
    return [...this.hues.keys()].map(group => this.paint(group, group));
  }
}

// The lines of one side's listing, each with the steps that executed it.
function annotatedLines(side) {
  const lines = splitLines(side.listing.replace(/ +; preds = .*/g, ""));
  for (const line of lines) line.steps = [];
  // An expanded call is a step when it starts, and again when it returns.
  side.steps.forEach((step, index) =>
    lines[step.position - 1]?.steps.push({...step, number: index + 1, resumes: side.steps[index - 1]?.position === 0}));
  return lines;
}

// Inputs describe a pointer argument as "%p = &A+8 in GROUP", and leave out an object's first group.
function argumentGroups(inputs) {
  const matches = inputs.map(line => /^(%"[^"]*"|%\S+) = &(.*?)(?:[-+]\d+)?(?: in (.*))?$/.exec(line)).filter(Boolean);
  return matches.map(([, name, object, group]) => [name, group ?? `the first group of ${object}`]);
}

// The group that each SSA name of the validated function held last.
function groupsByName(side, inputs) {
  const groups = new Map(argumentGroups(inputs));
  for (const step of side.steps) {
    const name = DEFINED_NAME.exec(step.text)?.[1];
    if (name && step.group && step.position) groups.set(name, step.group);
  }
  return groups;
}

function highlight(text, groups, palette) {
  return text.split(IR_TOKEN).map((token, index) => {
    if (index % 2 === 0) return token;
    if (groups.has(token)) return palette.paint(groups.get(token), token);
    return token.startsWith("%") ? token : el("span.model", token);
  });
}

function stepValues(steps, palette) {
  const values = steps.filter(step => step.value).map(step => [step.value, step.group && [" in ", palette.paint(step.group, step.group)]]);
  const shown = values.length > SHOWN_VALUES ? [values[0], `${values.length - 2} more`, values.at(-1)] : values;
  return shown.length > 0 && el("span.result", shown.map((value, index) => [index ? "; " : "= ", value]));
}

function tracedLine(line, groups, palette) {
  const differs = line.steps.some(step => step.differs), numbers = line.steps.map(step => step.number);
  const idle = !numbers.length && line.text.startsWith(" "), [first] = line.steps;
  const runs = line.steps.filter(step => !step.resumes).length;
  return el(`div.line.${differs ? "differs" : ""}.${idle ? "idle" : ""}`,
    first?.location && {"data-source": first.location.map(frame => `${frame.file}:${frame.line}`).join("\n")},
    el("span.step", first && {title: `${first.file}, step ${numbers.join(", ")}`}, first && `${first.line || "\u2022"}`),
    el("span.text", highlight(line.text || " ", groups, palette), runs > 1 && badge(`${runs} times`, "quiet"),
      differs && badge("differs", "bad")),
    stepValues(line.steps, palette));
}

const stepsOf = row => [...row.source?.steps ?? [], ...row.target?.steps ?? []];

function functionListings({source, target, inputs}, palette) {
  const groups = {source: groupsByName(source, inputs), target: groupsByName(target, inputs)};
  const rows = alignLines(annotatedLines(source), annotatedLines(target));
  const isShort = rows.filter(row => stepsOf(row).length).length <= LONGEST_UNFOLDED_RUN;
  const matters = row => stepsOf(row).some(step => isShort || step.differs || row.changed);
  return sideBySide(["Source", "Target"], rows, (line, side) => tracedLine(line, groups[side], palette), matters);
}

// Every step in order, those of loops and of expanded calls included.
function stepListings({source, target}, palette) {
  const lines = side => side.steps.map((step, index) => ({
    text: `  ${step.position ? "" : `in @${step.function}: `}${step.text.trim()}`,
    steps: [{...step, number: index + 1}],
  }));
  const matters = row => row.changed || stepsOf(row).some(step => step.differs);
  return sideBySide(["Source, step by step", "Target, step by step"], alignLines(lines(source), lines(target)),
    line => tracedLine(line, new Map(), palette), matters);
}

function counterexampleView(result) {
  const example = result.counterexample, palette = new Palette();
  if (!example) return el("pre", result.reason);
  const hasListings = Boolean(example.source.listing || example.target.listing);
  const listings = hasListings && functionListings(example, palette);
  const steps = [...example.source.steps, ...example.target.steps];
  const allSteps = steps.length > 0 && disclosure("Every step in order", () => stepListings(example, palette));
  if (steps.some(step => step.differs && !step.position)) allSteps.open = true;
  return el("div.stack.counterexample",
    el("div", el("p.claim", capitalized(example.summary)), example.consequence && el("p.soft", example.consequence)),
    listings,
    palette.hues.size > 0 && el("div.row.legend", "Groups:", palette.legend()),
    el("div.columns", preformatted("Inputs", example.inputs.join("\n")),
      preformatted("What the callees do", example.environment.join("\n"))),
    allSteps);
}

function counterexampleCard(result) {
  return el("div.card",
    el("div.row", badge(result.kind || "incorrect", "bad"), el("h3.mono", functionTitle(result)),
      result.pass && el("span.soft", "after ", el("code", result.pass)), el("span.soft", result.origin)),
    el("div.padded", counterexampleView(result)));
}

function counterexamplesSection(results) {
  const cards = el("div");
  return [cards, paginate(cards, results, 3, counterexampleCard)];
}
