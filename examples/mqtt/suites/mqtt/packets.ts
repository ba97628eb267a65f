// The packets that the suite's code looks into, as the layout decodes them.

export const [CONNECT, CONNACK, PUBLISH, PUBACK, PUBREC, PUBREL, PUBCOMP] = [1, 2, 3, 4, 5, 6, 7] as const;
export const [SUBSCRIBE, SUBACK, UNSUBSCRIBE, UNSUBACK] = [8, 9, 10, 11] as const;
export const [PINGREQ, PINGRESP, DISCONNECT] = [12, 13, 14] as const;

/** The return code for a filter that is refused. */
export const REFUSED = 0x80;

export interface Connect {
  readonly type: typeof CONNECT;
  readonly level: number;
  readonly clientId: string;
  readonly cleanSession: boolean;
  readonly keepAlive: number;
  readonly will?: { readonly topic: string };
  readonly willQos: number;
  readonly willRetain: boolean;
  readonly userName?: string;
  readonly password?: string;
}

export interface Publish {
  readonly type: typeof PUBLISH;
  readonly dup: boolean;
  readonly qos: number;
  readonly retain: boolean;
  readonly topic: string;
  readonly packetId?: number;
  readonly payload: string;
}

export interface Acknowledgement {
  readonly type: typeof PUBACK | typeof PUBREC | typeof PUBREL | typeof PUBCOMP | typeof SUBACK | typeof UNSUBACK;
  readonly packetId: number;
}

export interface Subscribe {
  readonly type: typeof SUBSCRIBE;
  readonly packetId: number;
  readonly subscriptions: readonly { readonly filter: string; readonly qos: number }[];
}

export interface Unsubscribe {
  readonly type: typeof UNSUBSCRIBE;
  readonly packetId: number;
  readonly filters: readonly string[];
}

export type Packet =
  | Connect
  | Publish
  | Acknowledgement
  | Subscribe
  | Unsubscribe
  | { readonly type: typeof CONNACK | typeof PINGREQ | typeof PINGRESP | typeof DISCONNECT };
