"use strict";

LiveFigure.define("kalman", (figure) => {
  const { apply, diagonal, ellipse, list, normals, plus, scaled, transpose } = LiveMaths;
  const { observe, predict } = LiveModels;
  // The state is the position and then the velocity. A random kick changes the velocity.
  const F = [
    [1, 0, 1, 0],
    [0, 1, 0, 1],
    [0, 0, 1, 0],
    [0, 0, 0, 1],
  ];
  const KICK = [
    [0, 0],
    [0, 0],
    [1, 0],
    [0, 1],
  ];
  const A = [
    [1, 0, 0, 0],
    [0, 1, 0, 0],
  ];
  const PRIOR = { mean: [0, 0, 0, 0], cov: diagonal([25, 25, 25, 25]) };
  const START = [0, 0, 2, 1];
  const [RUN_STEPS, PAUSE_MS, TRAIL, SPAN, ASPECT] = [30, 350, 60, 40, 0.8];
  const HOME = -8;

  const panel = figure.panel({
    alt: "An object's path, its measured positions, and the filter's estimate with its 95% ellipse",
    x: [HOME, HOME + SPAN],
    aspect: ASPECT,
    labels: ["east", "north"],
  });
  figure.key({
    object: "solid-point",
    readings: "accent-cross",
    estimate: "estimate",
    "95% ellipse": "band-area",
    "the one before": "dashed",
  });
  const measurement = figure.slider("Measurement noise", 0.2, 5, 0.1, 2);
  const motion = figure.slider("Motion noise", 0, 1, 0.01, 0.2);
  const showSd = figure.readout("Claimed sd of each coordinate");
  const showError = figure.readout("Distance from the object");

  // The normals are kept, and not the states, so that a slider replays the same luck.
  let nextNormal, events, timer;
  const happen = (kind) => events.push({ kind, z: list(2, nextNormal) });

  function reset() {
    nextNormal = normals(2);
    events = [];
  }

  function stop() {
    clearInterval(timer);
    timer = undefined;
  }

  function run() {
    let left = 2 * RUN_STEPS;
    const advance = () => happen(events.at(-1)?.kind === "predict" ? "measure" : "predict");
    advance();
    timer = setInterval(() => {
      advance();
      if (--left <= 1 && events.at(-1).kind === "measure") stop();
      figure.redraw();
    }, PAUSE_MS);
  }

  const byHand = (act) => () => {
    stop();
    act();
  };
  figure.button(
    "Predict",
    byHand(() => happen("predict")),
  );
  figure.button(
    "Measure",
    byHand(() => happen("measure")),
  );
  const runner = figure.button("Run", () => (timer ? stop() : run()));
  figure.button("Reset", byHand(reset));
  reset();
  // A few steps in, the ellipse has room to grow within the view.
  for (let i = 0; i < 6; i++) ["predict", "measure"].forEach(happen);

  /** The object, the filter's law and any measurement, at the start and after each event. */
  function replay() {
    const [G, sd] = [scaled(KICK, motion.get()), measurement.get()];
    const history = [{ time: 0, state: START, law: PRIOR }];
    for (const { kind, z } of events) {
      const { time, state, law } = history.at(-1);
      if (kind === "predict") {
        const moved = plus(apply(F, state), apply(G, z));
        history.push({ time: time + 1, state: moved, law: predict(law, F, G) });
      } else {
        const y = plus(apply(A, state), z, sd);
        history.push({ time, state, y, law: observe(law, A, y, diagonal([sd ** 2, sd ** 2])) });
      }
    }
    return history;
  }

  const position = (state) => state.slice(0, 2);
  const outline = ({ mean, cov }) => ellipse(position(cov).map(position), 0.95, position(mean));

  /** Move the view no more than is needed to hold `points`, and widen it only if they do not fit. */
  function follow(points) {
    const bounds = transpose(points).map((all) => [Math.min(...all) - 2, Math.max(...all) + 2]);
    const sides = [1, ASPECT];
    const span = Math.max(SPAN, ...bounds.map(([low, high], i) => (high - low) / sides[i]));
    // The vague start drags the view about, so it returns home until the filter has settled.
    const corner = events.length > 4 ? [panel.x[0], panel.y[0]] : [HOME, HOME];
    panel.view(
      ...bounds.map(([low, high], i) => {
        const from = Math.min(Math.max(corner[i], high - span * sides[i]), low);
        return [from, from + span * sides[i]];
      }),
    );
  }

  return () => {
    const history = replay().slice(-TRAIL);
    const [{ time, state, law, y }, before] = [history.at(-1), history.at(-2)];
    const latest = history.filter((moment, i) => moment.time !== history[i + 1]?.time);
    const measured = history.flatMap((moment) => (moment.y ? [moment.y] : []));
    follow([position(state), ...outline(law), ...(y ? [y] : [])]);
    panel
      .clear()
      .line(outline(law), "band-area")
      .line(outline(law), "curve")
      .line(before ? outline(before.law) : [], "dashed")
      .line(
        latest.map((moment) => position(moment.state)),
        "solid",
      )
      .line(
        latest.map((moment) => position(moment.law.mean)),
        "estimate",
      )
      .crosses(measured, "accent-cross")
      .dots([position(state)], "solid-point")
      .dots([position(law.mean)], "points");
    showSd(Math.sqrt(law.cov[0][0]));
    showError(Math.hypot(...position(plus(state, law.mean, -1))));
    runner.textContent = timer ? "Pause" : "Run";
    const done = y
      ? "measured the position"
      : before
        ? "predicted one step ahead"
        : "only its prior";
    figure.status.setAttribute("aria-live", timer ? "off" : "polite");
    figure.say(`Time ${time}. The filter has ${done}.`);
  };
});
