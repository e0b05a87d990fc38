// Mending formgrader's page, where a browser reads 0,5 as 5 and that is then cut to full marks.

import { parseScore } from "./points.js";

function showFault(view, text) {
  view.$el.find(".save-fault").remove();
  const fault = $('<div class="save-fault alert alert-danger" role="alert">').text(`Not saved. ${text}`);
  if (text) view.$el.find(".panel-heading").first().after(fault);
}

/** `before` lets the server refuse a save over someone else's. */
function save(view, field, values) {
  showFault(view, "");
  const error = (_, response) => {
    view.$glyph.hide();
    showFault(view, response.responseJSON?.error ?? "There is no connection. Change it again later.");
  };
  view.model.save({ ...values, before: view.model.get(field) }, { wait: true, error });
}

GradeUI.prototype.save = function () {
  const read = (field, most) => (field.val().trim() ? parseScore(field.val(), most) : null);
  try {
    const manual_score = read(this.$score, this.model.get("max_score"));
    save(this, "manual_score", { manual_score, extra_credit: read(this.$extra_credit, Infinity) });
  } catch (error) {
    showFault(this, error.message);
  }
};

GradeUI.prototype.assignFullCredit = function () {
  save(this, "manual_score", { manual_score: this.model.get("max_score") });
  this.$score.focus();
};

GradeUI.prototype.assignNoCredit = function () {
  save(this, "manual_score", { manual_score: 0, extra_credit: 0 });
  this.$score.focus();
};

CommentUI.prototype.save = function () {
  save(this, "manual_comment", { manual_comment: this.$comment.val() });
};

$(".score, .extra-credit").each((_, field) => Object.assign(field, { type: "text", inputMode: "decimal" }));
