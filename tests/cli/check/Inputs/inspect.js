// Uses the page of `check` as a reader would, and says what it shows.
const all = selector => [...document.querySelectorAll(selector)];
const texts = selector => all(selector).map(node => node.textContent.trim()).join(" | ");

say("answer:", texts(".conclusion .claim"));
say("sections:", texts("h2"));
say("problems:", texts(".problem h3"));
say("line:", texts(".cxx .differs .text"));
say("links:", all(".problem a").map(link => link.href));
all(".cxx .differs")[0].dispatchEvent(new MouseEvent("mouseover", {bubbles: true}));
say("its IR:", texts(".counterexample .source.linked .text").includes("!invariant.group"));
say("fits:", document.documentElement.scrollWidth <= innerWidth, "markup let in:", all("img").length);
