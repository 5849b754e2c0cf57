/** Data frames, which name their path, and carry a tag from their sender for each node on it. */
import type { Address } from '../../base/address.ts';
import type { Node } from '../../core/plugin.ts';
import { pack, unpack } from '../../core/wire/fields.ts';
import type { Layout, Part, PartOf } from '../../core/wire/layout.ts';
import type { Data } from '../../core/wire/messages.ts';
import type { CertificateCache } from './certificate-cache.ts';
import { AUDIT, CARGO, RECEIPT } from './messages.ts';
import type { Path } from './path-weights.ts';
import { NO_TAG, stamp } from './proofs.ts';

export type FrameContent = PartOf<typeof CARGO | typeof RECEIPT | typeof AUDIT>;

export function contentOf({ protocol, payload }: Data): FrameContent | undefined {
  const layout = [CARGO, RECEIPT, AUDIT].find(({ type }) => type === protocol);
  const content = layout && (unpack(layout as Layout, payload) as FrameContent | undefined);
  return content && content.tags.length === content.relays.length + 1 ? content : undefined;
}

export function pathOf({ source, destination }: Data, { relays }: FrameContent): Path {
  return [source, ...relays, destination];
}

export const isSamePath = (a: Path, b: Path): boolean => a.length === b.length && a.every((node, at) => node === b[at]);

/** A path from this node, with the key of each later node. */
export class KeyedPath {
  private constructor(
    private readonly node: Node,
    readonly path: Path,
    readonly keys: readonly Uint8Array[],
  ) {}

  static along(node: Node, certificateCache: CertificateCache, path: Path): KeyedPath | undefined {
    const keys = path.slice(1).flatMap((address) => certificateCache.keyWith(address) ?? []);
    return keys.length === path.length - 1 ? new KeyedPath(node, path, keys) : undefined;
  }

  send<T extends FrameContent & Part>(layout: Layout<T>, fields: Omit<T, 'kind' | 'tags' | 'relays'>, id = 0): void {
    const { node, path, keys } = this;
    const payload = pack(layout as Layout, { tags: keys.map(() => NO_TAG), relays: path.slice(1, -1), ...fields });
    const [source, destination] = [node.address, path.at(-1) as Address];
    const frame: Data = { kind: 'DATA', protocol: layout.type, hopCount: 0, id, source, destination, payload };
    node.transmit(path[1] as Address, stamp(frame, keys));
  }
}
