"use strict";
// Plays the run that report/replay.rs has put in the page.
(() => {
  const part = (name) => document.getElementById(`replay-${name}`);
  const root = document.getElementById("replay");
  const { grain, bounds, surfaces, plans, times, inside } = JSON.parse(root.dataset.scene);
  const canvas = part("plan");
  const pen = canvas.getContext("2d");
  const end = times[times.length - 1];

  // Viridis and, reversed, plasma, as in the app.
  const RAMPS = {
    speed: ["#440154", "#414487", "#2a788e", "#22a884", "#7ad151", "#fde725"],
    density: ["#fcce25", "#f89540", "#dd5e66", "#b12a90", "#6a00a8", "#0d0887"],
  };
  const GROUND = { floor: "#fff", stand: "#f1f2f4", flight: "#efe7d3" };
  const STEPS = 16;
  // In metres, and in pixels.
  const RADIUS = 0.22;
  const LEAST_RADIUS = 1.3;

  function colourAt(ramp, share) {
    const place = share * (ramp.length - 1);
    const stop = Math.min(Math.floor(place), ramp.length - 2);
    const [low, high] = [stop, stop + 1].map((at) => parseInt(ramp[at].slice(1), 16));
    const mixed = (shift) => ((low >> shift) & 255) * (stop + 1 - place) + ((high >> shift) & 255) * (place - stop);
    return `rgb(${[16, 8, 0].map((shift) => Math.round(mixed(shift)))})`;
  }

  // `Replay::legs` describes the bytes. Each leg gets the place of its first sighting among all of them.
  function readLegs(text) {
    const bytes = atob(text.slice(text.indexOf(",") + 1));
    const room = Math.ceil(bytes.length / 3);
    const seen = { x: new Float32Array(room), y: new Float32Array(room), steps: new Uint8Array(room) };
    const legs = surfaces.map(() => []);
    let [at, count, x, y, last] = [0, 0, 0, 0, null];
    const whole = () => {
      for (let value = 0, shift = 0; ; shift += 7) {
        const byte = bytes.charCodeAt(at++);
        value |= (byte & 127) << shift;
        if (!(byte & 128)) return value;
      }
    };
    const signed = (value) => (value >>> 1) ^ -(value & 1);
    while (at < bytes.length) {
      const [goesOn, surface, first, length] = [whole(), whole(), whole(), whole()];
      if (goesOn) last.goesOn = true;
      last = { first, length, start: count, goesOn: false };
      legs[surface].push(last);
      for (const stop = count + length; count < stop; count++) {
        seen.x[count] = grain * (x += signed(whole()));
        seen.y[count] = grain * (y += signed(whole()));
        seen.steps[count] = bytes.charCodeAt(at++);
      }
    }
    return { seen, legs };
  }

  const { seen, legs } = readLegs(root.dataset.legs);
  const shapes = surfaces.map(({ ground, exits, lines }) => [ground, exits, lines].map((path) => new Path2D(path)));
  // The middle in metres, and how much larger than the whole plan.
  const wholePlan = () => ({ x: (bounds[0] + bounds[2]) / 2, y: (bounds[1] + bounds[3]) / 2, zoom: 1 });
  let view = wholePlan();
  let time = 0;
  let lastShown = null;

  function pixelsPerMetre() {
    const [across, up] = [0, 1].map((axis) => Math.max(bounds[axis + 2] - bounds[axis], 4));
    return 0.94 * view.zoom * Math.min(canvas.clientWidth / across, canvas.clientHeight / up);
  }

  function frameAt(moment) {
    let frame = 0;
    while (frame + 1 < times.length && times[frame + 1] <= moment) frame++;
    return [frame, frame + 1 < times.length ? (moment - times[frame]) / (times[frame + 1] - times[frame]) : 0];
  }

  function drawSurface(index, scale) {
    const [ground, exits, lines] = shapes[index];
    pen.save();
    pen.scale(0.01, 0.01);
    pen.lineWidth = 100 / scale;
    pen.fillStyle = GROUND[surfaces[index].kind];
    pen.fill(ground, "evenodd");
    pen.strokeStyle = surfaces[index].kind === "stand" ? "#39424f30" : "#39424f";
    pen.stroke(ground);
    pen.fillStyle = "#8fd9ab";
    pen.fill(exits);
    pen.strokeStyle = "#9aa4b2";
    pen.stroke(lines);
    pen.restore();
  }

  // Gives how many it drew.
  function drawPeople(onSurfaces, [frame, share], scale) {
    const radius = Math.max(RADIUS, LEAST_RADIUS / scale);
    const colouring = part("colour").value;
    const byStep = Array.from({ length: STEPS }, () => []);
    for (const { first, length, start, goesOn } of onSurfaces.flatMap((surface) => legs[surface])) {
      if (frame < first || frame >= first + length) continue;
      const now = start + frame - first;
      const next = goesOn || frame + 1 < first + length ? now + 1 : now;
      const between = (values) => values[now] + share * (values[next] - values[now]);
      const steps = seen.steps[share < 0.5 ? now : next];
      byStep[colouring === "speed" ? steps >> 4 : steps & 15].push([between(seen.x), between(seen.y)]);
    }
    byStep.forEach((places, step) => {
      pen.fillStyle = colourAt(RAMPS[colouring], step / (STEPS - 1));
      for (const [x, y] of places) {
        pen.beginPath();
        pen.arc(x, y, radius, 0, 2 * Math.PI);
        pen.fill();
      }
    });
    return byStep.reduce((sum, places) => sum + places.length, 0);
  }

  function drawScaleBar(scale) {
    const power = 10 ** Math.floor(Math.log10(120 / scale));
    const metres = [5, 2, 1].map((digit) => digit * power).find((length) => length * scale <= 120) ?? power;
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 12, devicePixelRatio * (canvas.clientHeight - 10));
    pen.fillStyle = "#5d6875";
    pen.fillRect(0, -2, metres * scale, 2);
    pen.font = "12px sans-serif";
    pen.fillText(`${+metres.toPrecision(1)} m`, metres * scale + 6, 2);
  }

  function draw() {
    canvas.width = Math.round(canvas.clientWidth * devicePixelRatio);
    canvas.height = Math.round(canvas.clientHeight * devicePixelRatio);
    const [scale, moment, shown] = [pixelsPerMetre(), frameAt(time), plans[part("floor").value]];
    const fine = scale * devicePixelRatio;
    pen.setTransform(fine, 0, 0, -fine, canvas.width / 2 - fine * view.x, canvas.height / 2 + fine * view.y);
    // Flights lie over the floor that they reach, and a stand hides the concourse under it.
    const isOfStands = shown.some((index) => surfaces[index].kind === "stand");
    const layerOf = (index) => (isOfStands ? surfaces[index].layer : 0);
    let drawn = 0;
    for (const layer of [...new Set(shown.map(layerOf))].sort((a, b) => a - b)) {
      const own = shown.filter((index) => layerOf(index) === layer);
      own.forEach((index) => drawSurface(index, scale));
      drawn += drawPeople(own, moment, scale);
    }
    drawScaleBar(scale);
    canvas.setAttribute("aria-label", `${drawn} people on the plan`);
    part("time").value = time;
    part("clock").value = `${time.toFixed(1)} s · ${inside[moment[0]].toLocaleString("en")} inside`;
    part("ramp").style.background = `linear-gradient(to right, ${RAMPS[part("colour").value]})`;
    part("top").textContent = part("colour").selectedOptions[0].dataset.top;
  }

  let nextPicture = null;
  function advance(now) {
    time = Math.min(end, time + (part("speed").value * (now - (lastShown ?? now))) / 1000);
    lastShown = now;
    draw();
    if (time < end) nextPicture = requestAnimationFrame(advance);
    else setPlaying(false);
  }

  function setPlaying(isPlaying) {
    cancelAnimationFrame(nextPicture);
    lastShown = null;
    nextPicture = isPlaying ? requestAnimationFrame(advance) : null;
    part("play").textContent = isPlaying ? "Pause" : "Play";
  }

  // What lies so many pixels from the middle stays there.
  function zoom(factor, right = 0, down = 0) {
    const before = pixelsPerMetre();
    view.zoom = Math.max(1, view.zoom * Math.min(factor, 300 / before));
    const shift = 1 / before - 1 / pixelsPerMetre();
    view.x += right * shift;
    view.y -= down * shift;
    draw();
  }

  part("play").onclick = () => {
    if (time >= end) time = 0;
    setPlaying(nextPicture === null);
  };
  part("time").max = end;
  part("time").oninput = (event) => {
    time = +event.target.value;
    setPlaying(false);
    draw();
  };
  part("floor").onchange = part("colour").onchange = draw;
  part("in").onclick = () => zoom(1.6);
  part("out").onclick = () => zoom(1 / 1.6);
  part("all").onclick = () => {
    view = wholePlan();
    draw();
  };
  canvas.onwheel = (event) => {
    // The plain wheel is left to scroll the page.
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    const notch = Math.max(-100, Math.min(100, event.deltaY));
    zoom(2 ** (-notch / 200), event.offsetX - canvas.clientWidth / 2, event.offsetY - canvas.clientHeight / 2);
  };
  let held = null;
  canvas.onpointerdown = (event) => {
    canvas.setPointerCapture(event.pointerId);
    held = event;
  };
  canvas.onpointermove = (event) => {
    if (!held || !canvas.hasPointerCapture(event.pointerId)) return;
    view.x -= (event.clientX - held.clientX) / pixelsPerMetre();
    view.y += (event.clientY - held.clientY) / pixelsPerMetre();
    held = event;
    draw();
  };
  // So that the whole run takes about a minute at most.
  const speeds = [...part("speed").options].map((option) => option.value);
  part("speed").value = speeds.find((speed) => end / speed <= 60) ?? speeds[speeds.length - 1];
  new ResizeObserver(draw).observe(canvas);
})();
