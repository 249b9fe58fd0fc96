for (const node of document.querySelectorAll("#summary .figure, #summary p, #gate .row .badge"))
  say(`${node.className}:`, node.textContent.replaceAll("\u00a0", " "));
