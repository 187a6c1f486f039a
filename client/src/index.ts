export type {
  Channel,
  ChannelSignals,
  ChannelState,
  ChannelTypes,
  HistoryEntry,
  HistoryPage,
  JoinChannelOptions,
} from "./channels/channel";
export type { PresenceChange, PresentUser } from "./channels/presence";
export type { RequestOptions } from "./channels/request";
export type { StreamOptions } from "./channels/stream";
export type { CallHandler } from "./connection/calls";
export { type Failure, TandemError } from "./connection/protocol";
export type { Hook, HookScope } from "./hooks/hook";
export type { Synced, SyncedChange } from "./sync/index";
export { Tandem, type TandemOptions } from "./tandem";
