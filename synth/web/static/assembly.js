// iam.json as a tree, and the poses of its instances as joints move and the view explodes.
import { THREE } from "nicegui-scene";

const INNER_SPREAD = 0.45; // of each level of the exploded view, against the one above

export class Assembly {
  constructor(iam) {
    this.nodes = [];
    this.byPath = new Map();
    this.associations = iam.associations;
    this.poses = iam.instances.map((instance) => matrix(instance.pose));
    this.motions = iam.motions;
    const branches = new Map();
    const branch = (names) => branches.get(JSON.stringify(names));
    for (const record of iam.assemblies.toSorted((a, b) => a.names.length - b.names.length)) {
      const parent = record.names.length ? branch(record.names.slice(0, -1)) : null;
      branches.set(JSON.stringify(record.names), this.#add(record.names.at(-1) ?? iam.name, parent, record));
    }
    this.root = branch([]);
    const parts = new Map(iam.parts.map((part) => [part.number, part]));
    const agents = new Set(iam.associations.filter((link) => link.agent).map((link) => link.instances[1]));
    this.leaves = iam.instances.map((record, index) => {
      let parent = branch(record.names.slice(0, -1));
      const isFastener = agents.has(index);
      if (isFastener) parent = parent.fasteners ??= this.#add("Fasteners", parent, { isFastener });
      const leaf = this.#add(record.names.at(-1), parent, { ...record, isFastener });
      leaf.part = parts.get(record.part_number);
      for (const node of lineage(leaf)) node.members.push(index);
      return leaf;
    });
    for (const node of this.nodes) node.children.sort((a, b) => rank(a) - rank(b));
  }

  #add(name, parent, { path, origin, isFastener = false }) {
    const depth = parent ? parent.depth + 1 : 0;
    const node = { id: this.nodes.length, name, path, origin, isFastener, parent, depth, children: [], members: [] };
    this.nodes.push(node);
    parent?.children.push(node);
    if (path !== undefined) this.byPath.set(path, node);
    return node;
  }

  /** The connections that leave a node, each with the part at its far end. */
  connections(node) {
    const own = new Set(node.members);
    return this.associations
      .filter(({ instances: [first, second] }) => own.has(first) !== own.has(second))
      .map((link) => ({ link, other: this.leaves[link.instances.find((index) => !own.has(index))] }));
  }

  /** Each instance's pose with the joints at `positions`. A joint that rides on another moves first. */
  posed(positions) {
    const poses = this.poses.map((pose) => pose.clone());
    const carried = (number) => this.motions[number].bodies.flat().length;
    for (const number of [...this.motions.keys()].sort((a, b) => carried(a) - carried(b))) {
      if (positions[number] !== this.motions[number].rest) displace(poses, this.motions[number], positions[number]);
    }
    return poses;
  }

  /** Moves each component away from the centre of its assembly. `boundsOf` gives the box of some instances. */
  explode(poses, amount, boundsOf) {
    const centre = (node) => boundsOf(node.members).getCenter(new THREE.Vector3());
    const spread = (node, middle, offset, share) => {
      if (node.part) shift(poses[node.members[0]], offset);
      for (const child of node.children.flatMap((one) => (one === node.fasteners ? one.children : one))) {
        const own = centre(child);
        spread(child, own, own.clone().sub(middle).multiplyScalar(share).add(offset), share * INNER_SPREAD);
      }
    };
    spread(this.root, centre(this.root), new THREE.Vector3(), amount);
  }
}

/** A node and all above it. */
export function lineage(node) {
  return node ? [node, ...lineage(node.parent)] : [];
}

export function shift(pose, offset) {
  pose.setPosition(new THREE.Vector3().setFromMatrixPosition(pose).add(offset));
}

function rank(node) {
  return node.isFastener ? 2 : node.part ? 1 : 0;
}

function matrix(rows) {
  return new THREE.Matrix4().set(...rows.flat());
}

function displace(poses, { samples, bodies }, position) {
  const next = Math.max(
    1,
    samples.findLastIndex((sample, number) => !number || samples[number - 1].position <= position),
  );
  const [before, after] = [samples[next - 1], samples[next] ?? samples[0]];
  const share = (position - before.position) / (after.position - before.position || 1);
  bodies.forEach((body, number) => {
    const [from, to] = [before, after].map((sample) => matrix(sample.displacements[number]));
    for (const index of body) {
      poses[index] = between(from.clone().multiply(poses[index]), to.clone().multiply(poses[index]), share);
    }
  });
}

function between(first, second, share) {
  const turn = (pose) => new THREE.Quaternion().setFromRotationMatrix(pose);
  const place = (pose) => new THREE.Vector3().setFromMatrixPosition(pose);
  const pose = new THREE.Matrix4().makeRotationFromQuaternion(turn(first).slerp(turn(second), share));
  return pose.setPosition(place(first).lerp(place(second), share));
}
