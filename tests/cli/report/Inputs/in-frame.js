// Uses the page in a frame as wide as a phone, reloads it, and says what it shows.
const frame = document.querySelector("iframe");
const all = selector => [...frame.contentDocument.querySelectorAll(selector)];
const texts = selector => all(selector).map(node => node.textContent.trim()).join(" | ");
const toggle = word => all("#verdicts .filter").find(button => button.textContent.startsWith(word)).click();
const shown = () => texts("#verdicts tbody code");
const next = (target, event) => new Promise(resolve => target.addEventListener(event, resolve, {once: true}));

async function inspect() {
  await next(frame, "load");
  say("sections:", texts("h2"));
  say("lint:", texts("#lint tbody tr:first-child td"));
  say("gains:", texts("#gains tbody tr:nth-child(2) td"));
  say("explained:", texts("#summary .glossary b"), "/", texts("#verdicts .glossary b"));
  const curve = all("#campaigns .findings .curve")[0].getAttribute("d"), steps = curve.match(/[MH][\d.]+/g).map(step => Number(step.slice(1)));
  say("plot:", steps.map(x => ((x - steps[0]) / (steps.at(-1) - steps[0])).toFixed(2)), texts("#campaigns .legend"));

  for (const row of all("tr.opens")) row.click();
  const draft = all("#findings summary").find(label => label.textContent.startsWith("Draft"));
  draft.click();
  await next(draft.parentNode, "toggle");
  say("labels:", texts("#findings .cause"), "/", draft.textContent, "/", texts("#findings .opened > td > .stack > .columns h4"));
  say("too wide:", all("html, .card, .listings, pre.draft").filter(node => node.scrollWidth > node.clientWidth).length, "of", frame.contentWindow.innerWidth);

  toggle("vacuous");
  say("vacuous:", shown());
  toggle("vacuous");
  toggle("undecided");
  say("undecided:", shown());
  all("input[type=search]")[0].value = "assembly";
  all("input[type=search]")[0].dispatchEvent(new Event("input"));
  frame.contentWindow.location.reload();
  await next(frame, "load");
  say("reloaded:", shown(), "/", texts("#verdicts [aria-pressed=true]"), "/", all("input[type=search]")[0].value);
}
inspection = inspect();
