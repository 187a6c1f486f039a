// The frames of docs/protocol.md.

export const VERSION = 1;

// Control frames. The server's welcome has the type of a hello, and its close that of a goodbye.
export const HELLO = 0;
export const PING = 1;
export const ACK = 2;
export const GOODBYE = 3;

// The client's numbered frames.
export const JOIN = 4;
export const LEAVE = 5;
export const EVENT = 6;
export const RESULT = 7;
export const CANCEL = 8;
export const CREDIT = 9;

// The server's numbered frames.
export const REPLY = 4;
export const FAILURE = 5;
export const PUSH = 6;
export const END = 7;
export const CALL = 8;
export const CANCEL_CALL = 9;

// biome-ignore lint/suspicious/noExplicitAny: what the wire holds gets its type where it is read
export type Json = any;

export type Frame = [type: number, ...items: Json[]];

/** The JSON of a frame's items, without brackets. */
export const itemsOf = (...items: unknown[]): string => JSON.stringify(items).slice(1, -1);

export interface Welcome {
  id: string;
  /** After a dot it has a tag for the connection's user, unless the server is of release 0.1. */
  secret: string;
  received: number;
  timeout: number;
  max: number;
  /** Whether large frames may be sent in parts. */
  parts?: boolean;
  /** How far the frame after `received` has come. */
  partial?: number;
}

/** Why an event, a join or a connection failed. */
export interface Failure {
  code: string;
  message: string;
  /** The server's stack trace, in Development only. */
  detail?: string;
  /** Words that were written for the user, as those of a `LiveException` are. */
  notice?: string;
}

export interface Close extends Failure {
  received: number;
  reconnect: boolean;
}

export interface End extends Failure {
  rejoin: boolean;
}

/** What a failed event, call or join rejects with. */
export class TandemError extends Error implements Failure {
  override name = "TandemError";
  code: string;
  detail?: string;

  constructor({ code, message, detail }: Failure) {
    super(message);
    this.code = code;
    this.detail = detail;
  }
}
