// A result's model: the tree, the 3D view, the graph and the plan, sharing one selection.
import { markRaw } from "vue";
import { Assembly, lineage } from "/static/assembly.js";
import PartDetails from "/static/details.js";
import ConnectionGraph from "/static/graph.js";
import { Stage, readShapes } from "/static/stage.js";
import StepDetails, { StepList, stepMilliseconds, stepScene } from "/static/steps.js";
import AssemblyTree from "/static/tree.js";

const SELECTED = "#3b8cf0";
const OFFENDER = "#e03131";

async function fetched(address) {
  const response = await fetch(address);
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  return response;
}

export default {
  components: { AssemblyTree, ConnectionGraph, PartDetails, StepDetails, StepList },
  props: { iam: String, glb: String, plan: String },
  template: `
    <div class="card explorer" :aria-busy="!assembly && !problem">
      <div class="side">
        <step-list v-if="view === 'Plan'" :steps="steps" :number="step" @go="play" />
        <assembly-tree v-else-if="assembly" v-bind="{ assembly, open, hidden, offenders, selected }"
          @select="select" @toggle="toggle" @hide="hide" />
      </div>
      <div class="view">
        <div ref="stage" class="stage" v-show="view !== 'Graph'" />
        <connection-graph v-if="view === 'Graph'" v-bind="{ assembly, open, offenders, selected }"
          @select="select" @toggle="toggle" />
        <div v-if="view !== 'Graph' && (problem || !assembly)" class="notice">{{ problem || "Loading the model…" }}</div>
        <div v-if="assembly" class="tools">
          <div class="switch">
            <button v-for="name in steps ? ['3D', 'Graph', 'Plan'] : ['3D', 'Graph']" :class="{ here: view === name }"
              :aria-pressed="view === name" @click="view = name">{{ name }}</button>
          </div>
          <template v-if="view !== 'Graph'">
            <span class="soft pushed shown">{{ shown.toLocaleString("en") }} of {{ assembly.leaves.length.toLocaleString("en") }} shown</span>
            <button v-if="view === '3D' && (hidden.size || spotlight.size)" class="button small" aria-keyshortcuts="a"
              title="Shortcut: a" @click="showAll">Show all</button>
            <button class="button small" aria-keyshortcuts="f" title="Shortcut: f" @click="fit()">Fit</button>
          </template>
        </div>
      </div>
      <div class="side">
        <step-details v-if="view === 'Plan'" :steps="steps" :number="step" @go="play" />
        <template v-else-if="assembly">
          <section v-if="view === '3D'" class="sliders">
            <label><span>Explode</span>
              <input type="range" min="0" max="1" step="0.02" v-model.number="exploded" aria-label="Explode"></label>
            <label v-for="(motion, number) in assembly.motions">
              <span>{{ motion.name }}</span><output>{{ positions[number].toFixed(0) }} {{ motion.unit }}</output>
              <input type="range" :min="motion.limits[0]" :max="motion.limits[1]" step="any"
                v-model.number="positions[number]" :aria-label="motion.name"></label>
          </section>
          <part-details v-if="selected" :assembly="assembly" :node="selected" @select="select">
            <div v-if="view === '3D'" class="actions">
              <button class="button small" aria-keyshortcuts="h" title="Shortcut: h" @click="hide(selected)">
                {{ isHidden(selected) ? "Show" : "Hide" }}</button>
              <button class="button small" aria-keyshortcuts="i" title="Shortcut: i" @click="isolate">Isolate</button>
              <button class="button small" aria-keyshortcuts="z" title="Shortcut: z" @click="fit(selected.members)">Zoom</button>
            </div>
          </part-details>
          <p v-else class="details soft">Select a part to see the rule that made it.<br>
            {{ view === "3D" ? "Drag to turn, right-drag" : "Drag" }} to pan, scroll to zoom.</p>
        </template>
      </div>
    </div>`,
  data: () => ({
    assembly: null,
    steps: null,
    problem: "",
    view: "3D",
    selected: null,
    open: new Set([0]),
    // These three hold indices of instances, and are replaced whole, which spares Vue from watching each member.
    hidden: markRaw(new Set()),
    offenders: markRaw(new Set()),
    spotlight: markRaw(new Set()), // if there are any, all others are ghosts
    positions: [],
    exploded: 0,
    step: 0,
    progress: 1,
  }),
  computed: {
    /** Where each instance is, and how those in sight look. */
    scene() {
      if (!this.assembly) return null;
      const { assembly, hidden, offenders, spotlight } = this;
      if (this.view === "Plan") {
        const poses = assembly.poses.map((pose) => pose.clone());
        return { poses, looks: stepScene(assembly, this.steps, this.step, this.progress, poses) };
      }
      const poses = assembly.posed(this.positions);
      const boundsOf = (members) => this.stage.bounds(assembly.poses, members);
      if (this.exploded && this.stage) assembly.explode(poses, this.exploded, boundsOf);
      const selected = new Set(this.selected?.parent ? this.selected.members : []);
      const looks = new Map();
      assembly.leaves.forEach(({ part }, index) => {
        const plain = spotlight.size && !spotlight.has(index) ? "ghost" : offenders.has(index) ? OFFENDER : part.colour;
        if (!hidden.has(index)) looks.set(index, selected.has(index) && !this.isAlone ? SELECTED : plain);
      });
      return { poses, looks };
    },
    /** An isolated component needs no marking, and is better seen in its own colours. */
    isAlone() {
      return this.hidden.size + this.selected?.members.length === this.assembly.leaves.length;
    },
    shown() {
      return this.scene.looks.size;
    },
  },
  watch: {
    scene({ poses, looks }) {
      this.stage?.show(poses, (index) => looks.get(index));
    },
    exploded() {
      this.fit();
    },
    view(view, before) {
      if (before === "Plan") this.fit();
      if (view !== "Plan") return;
      this.fitBench();
      this.play(this.step);
    },
  },
  async mounted() {
    try {
      await this.load();
    } catch (error) {
      this.problem = `The model cannot be shown: ${error.message}`;
    }
  },
  beforeUnmount() {
    cancelAnimationFrame(this.playing);
    this.stage?.dispose();
  },
  methods: {
    async load() {
      const json = async (address) => address && (await fetched(address)).json();
      const model = async () => readShapes(await (await fetched(this.glb)).arrayBuffer());
      const [iam, plan, { shapes, offenders }] = await Promise.all([json(this.iam), json(this.plan), model()]);
      if (!this.$refs.stage) return;
      const assembly = markRaw(new Assembly(iam));
      assembly.nodes.forEach(markRaw);
      this.positions = assembly.motions.map((motion) => motion.rest);
      this.steps = plan?.steps.length ? markRaw(plan.steps) : null;
      this.assembly = assembly;
      this.offenders = this.spotlight = this.membersAt([...offenders]);
      // Last, so that a browser without WebGL still has the tree and the graph.
      this.stage = new Stage(this.$refs.stage, assembly.leaves, shapes, (index) => this.select(assembly.leaves[index]));
      this.fit();
    },
    membersAt(paths) {
      return markRaw(new Set(paths.flatMap((path) => this.assembly.byPath.get(path)?.members ?? [])));
    },
    select(node) {
      this.selected = node ?? null;
      for (const above of lineage(node?.parent)) this.open.add(above.id);
    },
    toggle(node) {
      if (!this.open.delete(node.id)) this.open.add(node.id);
    },
    isHidden(node) {
      return node.members.every((index) => this.hidden.has(index));
    },
    hide(node) {
      const [hidden, change] = [new Set(this.hidden), this.isHidden(node) ? "delete" : "add"];
      for (const index of node.members) hidden[change](index);
      this.hidden = markRaw(hidden);
    },
    isolate() {
      const kept = new Set(this.selected.members);
      this.hidden = markRaw(new Set(this.assembly.root.members.filter((index) => !kept.has(index))));
      this.spotlight = markRaw(new Set());
      this.fit();
    },
    showAll() {
      this.hidden = this.spotlight = markRaw(new Set());
      this.fit();
    },
    /** For a finding: its components alone are solid. */
    pointAt(paths) {
      if (!this.assembly) return;
      Object.assign(this, { view: "3D", hidden: markRaw(new Set()), spotlight: this.membersAt(paths), selected: null });
      for (const path of paths)
        for (const above of lineage(this.assembly.byPath.get(path)?.parent)) this.open.add(above.id);
      this.$nextTick(() => this.fit(this.spotlight));
    },
    fit(members = this.scene.looks.keys()) {
      this.stage?.fit(this.stage.bounds(this.scene.poses, members));
    },
    /** To all that the step's bench will hold, so that the view stays still from one step to the next. */
    fitBench() {
      const bench = this.steps.filter((one) => one.assembly === this.steps[this.step].assembly);
      this.stage?.fit(this.stage.bounds(this.assembly.poses, this.membersAt(bench.flatMap((one) => one.instances))));
    },
    play(step) {
      cancelAnimationFrame(this.playing);
      const isSameBench = this.steps[step].assembly === this.steps[this.step].assembly;
      Object.assign(this, { step, progress: 1 });
      if (!isSameBench) this.fitBench();
      if (matchMedia("(prefers-reduced-motion)").matches) return;
      const start = performance.now();
      const advance = () => {
        this.progress = Math.min(1, (performance.now() - start) / stepMilliseconds(this.steps[step]));
        if (this.progress < 1) this.playing = requestAnimationFrame(advance);
      };
      advance();
    },
  },
};
