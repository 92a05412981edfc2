// The 3D picture: a few draw calls for each distinct part however many instances it has, and a frame only on change.
import { GLTFLoader, OrbitControls, THREE } from "nicegui-scene";

const CREASE_DEGREES = 35;
const CLICK_PIXELS = 4;
const FIRST_VIEW = new THREE.Vector3(0.62, -1, 0.42);
const EDGES = new THREE.LineBasicMaterial({ color: "#1c2430", transparent: true, opacity: 0.3 });
EDGES.defines = { USE_INSTANCING: "" }; // three.js instances only meshes by itself
const GHOST = new THREE.MeshBasicMaterial({ color: "#7f8da0", transparent: true, opacity: 0.07, depthWrite: false });

/** The shapes of a GLB by part number, and the paths of the instances that it marks as offenders. */
export async function readShapes(content) {
  const [shapes, offenders] = [new Map(), new Set()];
  (await new GLTFLoader().parseAsync(content, "")).scene.traverse(({ userData, geometry, material }) => {
    if (geometry) shapes.set(userData.part_number, { geometry, opacity: material.opacity });
    if (userData.offender) offenders.add(userData.path);
  });
  if (offenders.size) for (const shape of shapes.values()) shape.opacity = 1;
  return { shapes, offenders };
}

export class Stage {
  #batches = [];
  #boxes = [];
  #frame = 0;

  /** `picked` hears the index of the instance that is clicked, or null. */
  constructor(element, leaves, shapes, picked) {
    this.renderer = new THREE.WebGLRenderer({ antialias: true, alpha: true });
    this.renderer.setPixelRatio(devicePixelRatio);
    this.camera = new THREE.PerspectiveCamera(28);
    this.camera.up.set(0, 0, 1);
    this.camera.position.copy(FIRST_VIEW);
    const lamp = new THREE.DirectionalLight("#ffffff", 2);
    lamp.position.set(-0.6, 0.8, 1);
    this.camera.add(lamp, lamp.target);
    this.scene = new THREE.Scene().add(this.camera, new THREE.AmbientLight("#ffffff", 1.5));
    for (const [number, own] of Map.groupBy(leaves, (leaf) => leaf.part.number)) {
      if (shapes.has(number)) this.#addBatch(own, shapes.get(number));
    }
    element.append(this.renderer.domElement);
    this.controls = new OrbitControls(this.camera, this.renderer.domElement);
    this.controls.zoomToCursor = true;
    this.controls.addEventListener("change", () => this.#redraw());
    this.watcher = new ResizeObserver(() => this.#resize(element));
    this.watcher.observe(element);
    this.#resize(element);
    this.#listen(picked);
  }

  /** `lookOf(index)` is a colour, "ghost", or null to hide the instance. */
  show(poses, lookOf) {
    const colour = new THREE.Color();
    for (const { members, solid, ghost, edges } of this.#batches) {
      solid.count = ghost.count = 0;
      for (const index of members) {
        const look = lookOf(index);
        if (!look) continue;
        const mesh = look === "ghost" ? ghost : solid;
        if (mesh === solid) mesh.setColorAt(mesh.count, colour.set(look));
        mesh.userData.members[mesh.count] = index;
        mesh.setMatrixAt(mesh.count++, poses[index]);
      }
      for (const mesh of [solid, ghost]) {
        mesh.visible = mesh.count > 0;
        mesh.instanceMatrix.needsUpdate = true;
        mesh.boundingSphere = null;
      }
      solid.instanceColor.needsUpdate = true;
      edges.geometry.instanceCount = solid.count;
    }
    this.extent = this.bounds(poses, poses.keys()).getBoundingSphere(new THREE.Sphere());
    this.#redraw();
  }

  bounds(poses, indices) {
    const [all, one] = [new THREE.Box3(), new THREE.Box3()];
    for (const index of indices)
      if (this.#boxes[index]) all.union(one.copy(this.#boxes[index]).applyMatrix4(poses[index]));
    return all;
  }

  /** Fills the picture with a box, from the present side. */
  fit(box) {
    if (box.isEmpty()) return;
    const { camera, controls } = this;
    const centre = box.getCenter(new THREE.Vector3());
    const back = camera.position.clone().sub(controls.target).normalize();
    const toCamera = camera.quaternion.clone().invert();
    const slope = Math.tan(THREE.MathUtils.degToRad(camera.fov / 2)) / 1.06;
    let distance = 0;
    for (let corner = 0; corner < 8; corner++) {
      const [x, y, z] = ["x", "y", "z"].map((axis, bit) => (corner & (1 << bit) ? box.max : box.min)[axis]);
      const seen = new THREE.Vector3(x, y, z).sub(centre).applyQuaternion(toCamera);
      distance = Math.max(distance, seen.z + Math.max(Math.abs(seen.x) / camera.aspect, Math.abs(seen.y)) / slope);
    }
    controls.target.copy(centre);
    camera.position.copy(centre).addScaledVector(back, distance);
    controls.update();
  }

  dispose() {
    cancelAnimationFrame(this.#frame);
    this.watcher.disconnect();
    this.controls.dispose();
    this.renderer.dispose();
    this.renderer.forceContextLoss();
  }

  #addBatch(leaves, { geometry, opacity }) {
    const members = leaves.map((leaf) => leaf.members[0]);
    const seeThrough = { transparent: opacity < 1, opacity, depthWrite: opacity === 1 };
    const behindEdges = { polygonOffset: true, polygonOffsetFactor: 1, polygonOffsetUnits: 1 };
    const [solid, ghost] = [new THREE.MeshLambertMaterial({ ...seeThrough, ...behindEdges }), GHOST].map(
      (material) => new THREE.InstancedMesh(geometry, material, members.length),
    );
    solid.setColorAt(0, new THREE.Color());
    const creases = new THREE.InstancedBufferGeometry();
    creases.setAttribute("position", new THREE.EdgesGeometry(geometry, CREASE_DEGREES).getAttribute("position"));
    creases.setAttribute("instanceMatrix", solid.instanceMatrix);
    const edges = new THREE.LineSegments(creases, EDGES);
    edges.visible = !leaves[0].isFastener; // they are most of the lines, and too small to need them
    for (const object of [solid, ghost, edges])
      Object.assign(object, { frustumCulled: false, userData: { members: [] } });
    this.scene.add(solid.add(edges), ghost);
    this.#batches.push({ members, solid, ghost, edges });
    geometry.computeBoundingBox();
    for (const index of members) this.#boxes[index] = geometry.boundingBox;
  }

  #listen(picked) {
    const canvas = this.renderer.domElement;
    let pressed;
    canvas.addEventListener("pointerdown", (event) => (pressed = event));
    canvas.addEventListener("click", (event) => {
      if (Math.hypot(event.x - pressed.x, event.y - pressed.y) > CLICK_PIXELS) return;
      const ray = new THREE.Raycaster();
      const [x, y] = [event.offsetX / canvas.clientWidth, event.offsetY / canvas.clientHeight];
      ray.setFromCamera(new THREE.Vector2(2 * x - 1, 1 - 2 * y), this.camera);
      const solids = this.#batches.map((batch) => batch.solid).filter((solid) => solid.visible);
      const [hit] = ray.intersectObjects(solids, false);
      picked(hit ? hit.object.userData.members[hit.instanceId] : null);
    });
  }

  #resize({ clientWidth, clientHeight }) {
    const size = this.renderer.getSize(new THREE.Vector2());
    if (!clientWidth || !clientHeight || (size.x === clientWidth && size.y === clientHeight)) return;
    this.renderer.setSize(clientWidth, clientHeight, false);
    this.camera.aspect = clientWidth / clientHeight;
    this.#redraw();
  }

  #redraw() {
    this.#frame ||= requestAnimationFrame(() => {
      this.#frame = 0;
      if (!this.extent) return;
      // Thin sheets a few metres away show through each other unless the depth range hugs the model.
      const { camera, extent } = this;
      const depth = extent.center.clone().sub(camera.position).dot(camera.getWorldDirection(new THREE.Vector3()));
      camera.far = Math.max(depth, 0) + 1.1 * extent.radius;
      camera.near = Math.max(depth - 1.1 * extent.radius, camera.position.distanceTo(this.controls.target) / 20);
      camera.updateProjectionMatrix();
      this.renderer.render(this.scene, camera);
    });
  }
}
