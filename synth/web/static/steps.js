// plan.json, one step at a time: its words, and where its parts are on their way in.
import { THREE } from "nicegui-scene";
import { shift } from "./assembly.js";

const IN_PLACE = "#c3cad4";
const NEW = "#f08c00";
const FASTENER = "#1c7ed6";
const BEAT_MILLISECONDS = 100;
const LONGEST_MILLISECONDS = 5000;
const TURNING = 0.25; // the share of a move's time that turning home takes

/** The step's bench with `progress` from 0 to 1: the look of each instance on it. Moves `poses` along their paths. */
export function stepScene(assembly, steps, number, progress, poses) {
  const step = steps[number];
  const leaves = (paths) => paths.map((path) => assembly.byPath.get(path));
  const looks = new Map();
  for (const earlier of steps.slice(0, number).filter((one) => one.assembly === step.assembly)) {
    for (const leaf of leaves(earlier.instances)) looks.set(leaf.members[0], IN_PLACE);
  }
  let time = progress * beats(step.moves);
  for (const move of step.moves) {
    if (time < 0) break;
    const share = time / beats([move]);
    for (const leaf of leaves(move.instances)) {
      looks.set(leaf.members[0], move.handling ? NEW : FASTENER);
      if (share < 1) carry(poses[leaf.members[0]], move, share);
    }
    time -= beats([move]);
  }
  return looks;
}

export function stepMilliseconds(step) {
  return Math.min(BEAT_MILLISECONDS * beats(step.moves), LONGEST_MILLISECONDS);
}

/** A component takes longer than a fastener. */
function beats(moves) {
  return moves.reduce((sum, move) => sum + (move.handling ? 12 : 1), 0);
}

function carry(pose, { path, turn }, share) {
  const travel = turn ? 1 - TURNING : 1;
  if (turn) {
    const angle = THREE.MathUtils.degToRad(turn.degrees) * Math.min(1, (1 - share) / TURNING);
    const point = new THREE.Vector3(...turn.point);
    shift(pose, point.clone().negate());
    pose.premultiply(new THREE.Matrix4().makeRotationAxis(new THREE.Vector3(...turn.direction).normalize(), angle));
    shift(pose, point);
  }
  // Each leg takes as long as the next, so the short, fine motion at the end is slow enough to see.
  const along = Math.min(share / travel, 1) * (path.length - 1);
  const [from, to] = [Math.floor(along), Math.ceil(along)].map((corner) => new THREE.Vector3(...path[corner]));
  shift(pose, from.lerp(to, along % 1));
}

export default {
  props: { steps: Array, number: Number },
  emits: ["go"],
  template: `
    <section class="details" aria-label="Step">
      <h3>Step {{ step.number }} of {{ steps.length }}</h3>
      <div class="soft">{{ step.assembly || "Final assembly" }}</div>
      <div class="actions">
        <button class="button small" aria-keyshortcuts="ArrowLeft" title="Shortcut: ←" :disabled="!number"
          @click="$emit('go', number - 1)">Back</button>
        <button class="button small" @click="$emit('go', number)">Replay</button>
        <button class="button small primary" aria-keyshortcuts="ArrowRight" title="Shortcut: →"
          :disabled="number === steps.length - 1" @click="$emit('go', number + 1)">Next</button>
      </div>
      <p>{{ step.text }}</p>
      <div v-for="hold in step.holds" class="finding warning">
        Hold {{ hold.component }}{{ hold.until ? " until the end of step " + hold.until : "" }}, or it {{ hold.motion }}.
      </div>
      <p v-for="note in step.notes" class="soft">{{ note }}</p>
      <template v-for="[title, lines] in [['Parts', step.parts], ['Fasteners', step.fasteners]]">
        <h2 v-if="lines.length">{{ title }}</h2>
        <div v-for="line in lines">{{ line.quantity }} × {{ line.description }}
          <div class="soft number">{{ line.part_number }}</div></div>
      </template>
      <h2 v-if="step.tools.length">Tools</h2>
      <div>{{ step.tools.join(", ") }}</div>
    </section>`,
  computed: {
    step() {
      return this.steps[this.number];
    },
  },
};

export const StepList = {
  props: { steps: Array, number: Number },
  emits: ["go"],
  template: `
    <q-virtual-scroll ref="list" :items="steps" :virtual-scroll-item-size="46" v-slot="{ item, index }" class="steps"
      role="listbox" aria-label="Steps">
      <div :key="index" role="option" :aria-selected="index === number" @click="$emit('go', index)">
        <b>{{ item.number }}</b>
        <span>{{ item.moves[0].name.split("/").at(-1) }}<small class="soft">{{ item.assembly || "final assembly" }}</small></span>
      </div>
    </q-virtual-scroll>`,
  watch: {
    number(number) {
      this.$refs.list.scrollTo(number);
    },
  },
};
