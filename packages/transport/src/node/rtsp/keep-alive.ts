import { Status, isSuccess, type Connection } from './connection.js';

/** Keeps a session from timing out. What it learns of a server holds for its later sessions too. */
export class KeepAlive {
  /** The server has said that it no longer knows the session. */
  sessionLost = false;
  /** Some servers that list GET_PARAMETER refuse it, ignore it or hang up on it. */
  private distrusted = false;
  private asked = 0;
  private busy = false;

  /** Notes that a session has begun at `time`. */
  begin(time: number): void {
    [this.asked, this.busy, this.sessionLost] = [time, false, false];
  }

  /** Call at every tick. `offered` is the server's list of methods, and `timeout` its seconds for a session. */
  tick(connection: Connection, url: string, offered: string, timeout: number): void {
    const interval = timeout / 3;
    if (this.busy || connection.failure || connection.time - this.asked < interval) return;
    const method = offered.includes('GET_PARAMETER') && !this.distrusted ? 'GET_PARAMETER' : 'OPTIONS';
    [this.asked, this.busy] = [connection.time, true];
    void connection
      .request(method, url, {}, interval)
      .catch(() => undefined)
      .then((reply) => {
        this.busy = false;
        this.sessionLost = reply?.status === Status.sessionNotFound;
        this.distrusted ||= !(reply && isSuccess(reply));
      });
  }
}
