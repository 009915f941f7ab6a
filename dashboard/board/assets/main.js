// Streamlit calls this with each answer from the server. The board is built once and then kept.

import { Board } from "./board.js";
import { attachKeyboard } from "./keyboard.js";
import { attachLegend } from "./legend.js";
import { attachPanel } from "./panel.js";
import { attachPointer } from "./pointer.js";
import { attachSearch } from "./search.js";
import { attachStatus } from "./status.js";
import { Tip } from "./tip.js";
import { attachToolbar } from "./toolbar.js";

const mounted = new WeakMap();

function mount(root) {
  const board = new Board(root);
  const gone = new AbortController();
  const { signal } = gone;
  attachPointer(board, new Tip(root, board));
  for (const attach of [
    attachKeyboard,
    attachLegend,
    attachPanel,
    attachSearch,
    attachStatus,
    attachToolbar,
  ])
    attach(root, board);
  window.addEventListener("resize", () => board.rows && board.resized(), { signal });
  document.fonts.addEventListener("loadingdone", () => board.rows && board.resized(), { signal });
  // A reload begins a new session, which would not have the changes.
  window.addEventListener(
    "beforeunload",
    (event) => board.status?.changes && event.preventDefault(),
    { signal },
  );
  const unmount = () => {
    gone.abort();
    board.chart.watcher.disconnect();
  };
  return { board, unmount };
}

export default function render({ parentElement, data, setStateValue }) {
  const root = parentElement.querySelector(".board");
  if (!mounted.has(root)) mounted.set(root, mount(root));
  const { board, unmount } = mounted.get(root);
  board.link.send = (request) => setStateValue("request", request);
  board.receive(JSON.parse(new TextDecoder().decode(data)));
  return unmount;
}
