// For teachers: checking a lesson, and drawing a run as pictures.
#include "cli/command.h"
#include "io/file.h"
#include "study/lessons/claims.h"
#include "study/simulate/sequence.h"
#include "study/trial.h"

static gboolean list_lessons(MiInvocation *invocation, GError **error) {
  for (const char *const *name = mi_lesson_names; *name; name++) {
    g_autoptr(MiLesson) lesson = mi_lesson_read(*name, error);
    if (!lesson)
      return FALSE;
    mi_facts_add_text(invocation->summary, *name, *name, lesson->title);
  }
  return TRUE;
}

static gboolean check_lesson(MiInvocation *invocation, const char *source, GError **error) {
  g_autoptr(MiLesson) lesson = mi_lesson_read(source, error);
  g_autoptr(MiCompute) compute = lesson ? mi_invocation_compute(invocation, error) : NULL;
  g_autoptr(GArray) verdicts =
      compute ? mi_lesson_check(lesson, compute, invocation->task, error) : NULL;
  if (!verdicts)
    return FALSE;
  g_autoptr(GString) failures = g_string_new("");
  for (guint i = 0; i < verdicts->len; i++) {
    const MiVerdict *verdict = &g_array_index(verdicts, MiVerdict, i);
    g_autofree char *step = g_strdup_printf(_("Step %u"), verdict->step + 1);
    mi_facts_say(invocation->summary, step, "%s", verdict->sentence);
    if (!verdict->holds)
      g_string_append_printf(failures, "\n%s: %s", step, verdict->sentence);
  }
  mi_facts_add_number(invocation->summary, "claims", _("Claims that hold"), verdicts->len, NULL);
  return failures->len == 0 ||
         mi_fail(error, MI_ERROR_MISMATCH, _("“%s” makes claims that do not hold:%s"), source,
                 failures->str);
}

static gboolean run_lesson(MiInvocation *invocation, GError **error) {
  const char *source = invocation->files->len > 0 ? invocation->files->pdata[0] : NULL;
  if (!invocation->output)
    return source ? check_lesson(invocation, source, error) : list_lessons(invocation, error);
  g_autoptr(GBytes) text = source ? mi_lesson_source(source) : NULL;
  if (!text)
    return mi_fail(error, MI_ERROR_SETTING,
                   _("-o copies a built-in lesson. “michelo-cli lesson” lists their names."));
  return mi_file_write(invocation->output, g_bytes_get_data(text, NULL), g_bytes_get_size(text),
                       error);
}

const MiCommand mi_command_lesson = {
    .name = "lesson",
    .synopsis = "[NAME-or-FILE] [-o COPY.michelo]",
    .summary = N_("Lists the lessons, checks the claims of one, or copies one to edit"),
    .max_files = 1,
    .output = MI_OUTPUT_OPTIONAL,
    .run = run_lesson,
};

static const MiSetting across = {
    .key = "across",
    .label = N_("Across"),
    .help = N_("The axis that the slice cuts"),
    .kind = MI_SETTING_CHOICE,
    .choices = (const MiChoice[]){{"x", "x"}, {"y", "y"}, {"z", "z"}, {NULL}},
    .fallback = "z",
};

static const MiSetting position = {
    .key = "position",
    .label = N_("Position"),
    .unit = "mm",
    .help = N_("Where along that axis; the middle of the image unless given"),
    .kind = MI_SETTING_NUMBER,
    .low = -1e7,
    .high = 1e7,
};

static gboolean draw_sequence(MiInvocation *invocation, GError **error) {
  g_autoptr(MiScan) scan = mi_invocation_load(invocation, error);
  g_autoptr(MiCompute) compute = scan ? mi_invocation_compute(invocation, error) : NULL;
  g_autoptr(MiResult) result =
      compute ? mi_trial_run(scan, "", compute, invocation->task, error) : NULL;
  if (!result)
    return FALSE;
  MiSlicePlace place = {mi_settings_choice(invocation->options, &across)};
  place.position = scan->grid.centre[place.normal];
  mi_settings_numbers(invocation->options, &position, &place.position);
  g_autoptr(GArray) frames = mi_sequence_of(result);
  if (frames->len == 0)
    return mi_fail(error, MI_ERROR_MISMATCH, _("The run gave no image to draw."));
  mi_facts_add_number(invocation->summary, "pictures", _("Pictures"), frames->len, NULL);
  return mi_sequence_write(invocation->output, frames, result->truth, place, invocation->task,
                           error);
}

const MiCommand mi_command_sequence = {
    .name = "sequence",
    .synopsis = "[FLAG...] -o FOLDER",
    .summary = N_("Reconstructs, and draws a slice of each iteration as a PNG"),
    .takes_study = TRUE,
    .output = MI_OUTPUT_REQUIRED,
    .options = (const MiSetting *const[]){&across, &position, NULL},
    .run = draw_sequence,
};
