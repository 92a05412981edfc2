// The assembly tree. Only the rows in sight exist, so it is as quick with 100,000 parts as with ten.
const ROW_PIXELS = 26;

export default {
  props: { assembly: Object, open: Set, hidden: Set, offenders: Set, selected: Object },
  emits: ["select", "toggle", "hide"],
  template: `
    <div class="tree">
      <input v-model="search" type="search" placeholder="Find a part" aria-label="Find a part" aria-keyshortcuts="/"
        @keydown.down.prevent="$refs.list.$el.focus(); move(1)">
      <q-virtual-scroll ref="list" :items="rows" :virtual-scroll-item-size="${ROW_PIXELS}" v-slot="{ item: node }"
        role="tree" aria-label="Assembly" tabindex="0" @keydown.down.prevent="move(1)" @keydown.up.prevent="move(-1)"
        @keydown.right.prevent="unfold(true)" @keydown.left.prevent="unfold(false)">
        <div :key="node.id" role="treeitem" :aria-label="node.name" :aria-selected="node === selected"
          :aria-level="node.depth + 1" :aria-expanded="node.part ? undefined : open.has(node.id)" :title="node.path"
          :class="{ off: isHidden(node), offender: node.members.some((index) => offenders.has(index)) }"
          :style="{ paddingLeft: (search ? 0 : node.depth * 12) + 'px' }" @click="$emit('select', node)">
          <q-icon v-if="!node.part" :name="open.has(node.id) ? 'expand_more' : 'chevron_right'" class="fold"
            @click.stop="$emit('toggle', node)" />
          <i v-else class="swatch" :style="{ backgroundColor: node.part.colour }" />
          <span class="name">{{ search ? node.path : node.name }}</span>
          <span v-if="!node.part" class="soft">{{ node.members.length }}</span>
          <button tabindex="-1" :aria-label="(isHidden(node) ? 'Show ' : 'Hide ') + node.name"
            @click.stop="$emit('hide', node)"><q-icon :name="isHidden(node) ? 'visibility_off' : 'visibility'" /></button>
        </div>
      </q-virtual-scroll>
    </div>`,
  data: () => ({ search: "" }),
  computed: {
    rows() {
      const wanted = this.search.trim().toLowerCase();
      const matches = ({ path, part }) =>
        path && `${path} ${part?.number} ${part?.description}`.toLowerCase().includes(wanted);
      const unfolded = (node) => [node, ...(this.open.has(node.id) ? node.children.flatMap(unfolded) : [])];
      return wanted ? this.assembly.nodes.filter(matches) : unfolded(this.assembly.root);
    },
  },
  watch: {
    async selected(node) {
      await this.$nextTick();
      if (this.rows.includes(node)) this.$refs.list.scrollTo(this.rows.indexOf(node));
    },
  },
  methods: {
    isHidden(node) {
      return node.members.every((index) => this.hidden.has(index));
    },
    move(by) {
      const node = this.rows[this.rows.indexOf(this.selected) + by];
      if (node) this.$emit("select", node);
    },
    unfold(wanted) {
      const node = this.selected;
      if (node && !node.part && this.open.has(node.id) !== wanted) this.$emit("toggle", node);
      else if (node?.parent && !wanted) this.$emit("select", node.parent);
    },
  },
};
