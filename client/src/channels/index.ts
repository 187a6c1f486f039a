// The chunk that loads when a page first uses a channel or a call.

export { answerCalls } from "../connection/calls";
export { Channel } from "./channel";
export { request } from "./request";
export { stream } from "./stream";
