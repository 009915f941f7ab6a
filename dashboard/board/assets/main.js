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

const boards = new WeakMap();
const listening = new WeakMap();

function buildBoard(root) {
  const board = new Board(root);
  attachPointer(board, new Tip(root, board));
  attachKeyboard(root, board);
  attachLegend(root, board);
  attachPanel(root, board);
  attachSearch(root, board);
  attachStatus(root, board);
  attachToolbar(root, board);
  return board;
}

// Streamlit cleans up after the last answer, but also after one that the next has overtaken.
// So each answer replaces the listeners, and its clean-up removes only its own.
function listenToPage(board) {
  listening.get(board)?.abort();
  const listeners = new AbortController();
  const { signal } = listeners;
  listening.set(board, listeners);
  window.addEventListener("resize", () => board.resized(), { signal });
  document.fonts.addEventListener("loadingdone", () => board.resized(), { signal });
  // A reload begins a new session, which would not have the changes.
  const warn = (event) => board.status?.changes && event.preventDefault();
  window.addEventListener("beforeunload", warn, { signal });
  return () => listeners.abort();
}

export default function render({ parentElement, data, setStateValue }) {
  const root = parentElement.querySelector(".board");
  if (!boards.has(root)) boards.set(root, buildBoard(root));
  const board = boards.get(root);
  board.link.send = (request) => setStateValue("request", request);
  board.receive(JSON.parse(new TextDecoder().decode(data)));
  return listenToPage(board);
}
