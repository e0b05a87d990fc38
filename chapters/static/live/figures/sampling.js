"use strict";

LiveFigure.define("sampling", (figure) => {
  const { apply, cholesky, contour, covariance, list, normals, squaredDistance } = LiveMaths;
  const [LARGEST, SHOWN, MU] = [100, 100, [0, 0]];
  const labels = ["first entry", "second entry"];
  const latest = figure.panel({
    alt: "The latest sample, its 95% ellipse for the mean, and the true mean",
    title: "this sample",
    x: [-3.5, 3.5],
    labels,
  });
  const all = figure.panel({
    alt: "The ellipses of the latest hundred samples, around the true mean",
    title: "all ellipses, closer",
    x: [-1.9, 1.9],
    labels,
  });
  figure.key({ "true μ": "solid-cross", "caught μ": "estimate", "missed μ": "accent" });
  const size = figure.slider("n", 3, LARGEST, 1, 10);
  const rho = figure.slider("ρ", -0.95, 0.95, 0.01, 0.6);
  const showMean = figure.readout("Mean of this sample");
  const showCaught = figure.readout("Caught μ");

  const nextNormal = normals(11);
  let noise, tally;

  // A sample keeps more normals than it uses, so that a larger n adds to the same points.
  const renew = () => (noise = list(LARGEST, () => list(2, nextNormal)));

  function record() {
    const L = cholesky(covariance(1, 1, rho.get()));
    const points = noise.slice(0, size.get()).map((z) => apply(L, z));
    const region = LiveModels.meanRegion(points, 0.95);
    const caught = squaredDistance(MU, region) <= region.radius ** 2;
    const outline = contour(region.cov, region.radius, region.mean);
    tally.samples = [...tally.samples, { points, mean: region.mean, outline, caught }].slice(
      -SHOWN,
    );
    tally.count += 1;
    tally.caught += caught;
  }

  function draw(count) {
    for (let i = 0; i < count; i++) {
      renew();
      record();
    }
  }
  figure.button("New sample", () => draw(1));
  figure.button("100 samples", () => draw(100));
  renew();

  return () => {
    const setting = String([size.get(), rho.get()]);
    if (tally?.setting !== setting) {
      tally = { setting, samples: [], count: 0, caught: 0 };
      record();
    }
    const { points, mean, outline, caught } = tally.samples.at(-1);
    latest
      .clear()
      .dots(points, "start-points")
      .line(outline, caught ? "estimate" : "accent")
      .crosses([MU], "solid-cross");
    all.clear();
    const opacity = Math.max(tally.samples.length ** -0.5, 0.16);
    const [hits, misses] = [true, false].map((wanted) =>
      tally.samples.filter((sample) => sample.caught === wanted).map((sample) => sample.outline),
    );
    for (const hit of hits) all.lines([hit], "curve", { opacity });
    all.lines(misses, "accent").crosses([MU], "solid-cross");
    showMean(`(${mean.map((value) => LiveFigure.number(value)).join(", ")})`);
    const share = LiveFigure.number((100 * tally.caught) / tally.count, 1);
    showCaught(`${tally.caught} of ${tally.count} (${share}%)`);
    const note =
      tally.count > SHOWN ? `The latest ${SHOWN} are drawn.` : "A slider starts the count again.";
    figure.say(`The ellipse of sample ${tally.count} ${caught ? "caught" : "missed"} μ. ${note}`);
  };
});
