// Asking the server, one request at a time. Each reruns the page, and Streamlit's connection breaks
// if many reruns overlap, as they would while an arrow key is held.

export const newId = () => `${Date.now()}-${Math.random()}`;

export class Link {
  awaited = null;
  postponed = false;

  // `request` gives what there is to ask at the moment of sending. main.js sets `send`.
  constructor(request) {
    this.request = request;
  }

  askNow() {
    this.awaited = newId();
    this.postponed = false;
    this.send({ ...this.request(), id: this.awaited });
  }

  ask() {
    if (this.awaited === null) this.askNow();
    else this.postponed = true;
  }

  heard(id) {
    if (id !== this.awaited) return;
    this.awaited = null;
    if (this.postponed) this.askNow();
  }
}
