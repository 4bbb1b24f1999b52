#include "study/jobs/checkpoint-file.h"

#include "base/memory.h"
#include "compute/host.h"
#include "io/file.h"

#include <string.h>
#include <zlib.h>

#define KIND "Michelo checkpoint "
#define SIGNATURE KIND "1\n"
#define PIECE_BYTES ((gsize)8 << 20)

// Steps; the solver's numbers; the objective and the error of each iteration; the vectors' bytes;
// what a step stands for.
#define STATE_TYPE "(tadadadats)"
// Identity, settings, part; the number of frames, the bytes of one; iterations begun; the state.
#define HEADER_TYPE "(sa(ayay)sutu" STATE_TYPE ")"

enum {
  STATE_STEPS,
  STATE_NUMBERS,
  STATE_OBJECTIVE,
  STATE_ERRORS,
  STATE_LENGTHS,
  STATE_STEP_KIND,
};

void mi_checkpoint_label_clear(MiCheckpointLabel *label) {
  json_decref(label->identity);
  g_clear_pointer(&label->settings, mi_settings_free);
  g_free(label->part);
}

static GVariant *pack_doubles(const GArray *array) {
  return g_variant_new_fixed_array(G_VARIANT_TYPE_DOUBLE, array->data, array->len, sizeof(double));
}

static GVariant *pack_lengths(const MiSolverState *state) {
  GVariantBuilder lengths = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("at"));
  for (guint i = 0; i < state->vectors->len; i++)
    g_variant_builder_add(&lengths, "t", (guint64)mi_buffer_stored_bytes(state->vectors->pdata[i]));
  return g_variant_builder_end(&lengths);
}

// How many views make one part of an analytic inverse depends on where it is computed.
static GVariant *pack_step_kind(const MiRun *run) {
  const MiCompute *compute = mi_run_compute(run);
  if (!mi_run_is_analytic(run))
    return g_variant_new_string("");
  g_autofree char *device = g_utf8_make_valid(mi_compute_device(compute)->name, -1);
  return g_variant_new_printf("%u %d %u %s", mi_solver_steps_per_iteration(mi_run_solver(run)),
                              mi_compute_shape(compute), mi_compute_n_members(compute), device);
}

static GVariant *pack_state(MiRun *run, const MiSolverState *state) {
  if (!run)
    return g_variant_new(STATE_TYPE, (guint64)0, NULL, NULL, NULL, NULL, "");
  GVariantBuilder numbers = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("ad"));
  for (guint i = 0; i < state->numbers->len; i++)
    g_variant_builder_add(&numbers, "d", *(double *)state->numbers->pdata[i]);
  const MiRunHistory *history = mi_run_history(run);
  return g_variant_new("(tad@ad@ad@at@s)", *state->steps, &numbers,
                       pack_doubles(history->objective), pack_doubles(history->errors),
                       pack_lengths(state), pack_step_kind(run));
}

static gsize image_bytes(const MiGrid *grid) {
  return mi_grid_count(grid) * sizeof(float);
}

static GVariant *pack_header(const MiCheckpointLabel *label, const GArray *frames, MiRun *run,
                             const MiSolverState *state) {
  GVariantBuilder settings = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("a(ayay)"));
  g_autoptr(GPtrArray) keys = mi_settings_keys(label->settings);
  for (guint i = 0; i < keys->len; i++)
    g_variant_builder_add(&settings, "(^ay^ay)", keys->pdata[i],
                          mi_settings_lookup(label->settings, keys->pdata[i]));
  g_autofree char *identity = mi_json_print(label->identity);
  guint64 frame_bytes = frames->len > 0 ? image_bytes(&mi_dynamic_at(frames, 0)->image->grid) : 0;
  guint64 per_iteration = run ? mi_solver_steps_per_iteration(mi_run_solver(run)) : 1;
  guint begun = run ? (*state->steps + per_iteration - 1) / per_iteration : 0;
  return g_variant_ref_sink(g_variant_new("(sa(ayay)sutu@" STATE_TYPE ")", identity, &settings,
                                          label->part, frames->len, frame_bytes, begun,
                                          pack_state(run, state)));
}

typedef struct {
  MiWriter *writer;
  guint32 crc;
} Output;

static void put(Output *output, const void *bytes, gsize length) {
  output->crc = crc32_z(output->crc, bytes, length);
  mi_writer_put(output->writer, bytes, length);
}

static gboolean put_vectors(Output *output, const GPtrArray *vectors, GError **error) {
  g_autofree void *piece = mi_allocate(PIECE_BYTES, 1, _("The checkpoint"), error);
  if (!piece)
    return FALSE;
  for (guint i = 0; i < vectors->len; i++) {
    gsize bytes = mi_buffer_stored_bytes(vectors->pdata[i]);
    for (gsize done = 0; done < bytes; done += PIECE_BYTES) {
      mi_buffer_read_stored(vectors->pdata[i], done, piece, MIN(PIECE_BYTES, bytes - done));
      put(output, piece, MIN(PIECE_BYTES, bytes - done));
    }
  }
  return TRUE;
}

static gboolean write_state(const char *path, const MiCheckpointLabel *label, const GArray *frames,
                            MiRun *run, const MiSolverState *state, GError **error) {
  g_autoptr(MiWriter) writer = mi_writer_new(path, error);
  if (!writer)
    return FALSE;
  Output output = {writer};
  g_autoptr(GVariant) header = pack_header(label, frames, run, state);
  guint64 length = g_variant_get_size(header);
  put(&output, SIGNATURE, strlen(SIGNATURE));
  put(&output, &length, sizeof length);
  put(&output, g_variant_get_data(header), length);
  for (guint i = 0; i < frames->len; i++) {
    const MiImage *image = mi_dynamic_at(frames, i)->image;
    put(&output, image->values, image_bytes(&image->grid));
  }
  if (run && !(put_vectors(&output, state->vectors, error) &&
               mi_compute_finish(mi_run_compute(run), error)))
    return FALSE;
  mi_writer_put(writer, &output.crc, sizeof output.crc);
  return mi_writer_commit(writer, error);
}

gboolean mi_checkpoint_file_write(const char *path, const MiCheckpointLabel *label,
                                  const GArray *frames, MiRun *run, GError **error) {
  if (!run)
    return write_state(path, label, frames, NULL, NULL, error);
  g_auto(MiSolverState) state = mi_run_solver_state(run);
  return write_state(path, label, frames, run, &state, error);
}

static gboolean starts_with(GBytes *bytes, const char *text) {
  return bytes && g_bytes_get_size(bytes) >= strlen(text) &&
         memcmp(g_bytes_get_data(bytes, NULL), text, strlen(text)) == 0;
}

gboolean mi_checkpoint_file_recognise(const char *path) {
  g_autoptr(GBytes) bytes = mi_file_peek(path, NULL);
  return starts_with(bytes, KIND);
}

static MiCheckpointFile *unpack_header(GBytes *bytes) {
  g_autoptr(GVariant) header =
      g_variant_ref_sink(g_variant_new_from_bytes(G_VARIANT_TYPE(HEADER_TYPE), bytes, FALSE));
  MiCheckpointFile *file = g_new0(MiCheckpointFile, 1);
  const char *identity = NULL, *key = NULL, *text = NULL;
  g_autoptr(GVariantIter) settings = NULL;
  g_variant_get(header, "(&sa(ayay)sutu@" STATE_TYPE ")", &identity, &settings, &file->label.part,
                &file->n_frames, &file->frame_bytes, &file->iterations, &file->state);
  file->label.identity = mi_json_parse(identity, "", NULL);
  file->label.settings = mi_settings_new();
  while (g_variant_iter_next(settings, "(^&ay^&ay)", &key, &text))
    mi_settings_set(file->label.settings, key, text);
  return file;
}

static gboolean has_its_values(const MiCheckpointFile *file) {
  gsize total = mi_size_product(file->n_frames, file->frame_bytes), count = 0;
  g_autoptr(GVariant) member = g_variant_get_child_value(file->state, STATE_LENGTHS);
  const guint64 *lengths = g_variant_get_fixed_array(member, &count, sizeof *lengths);
  for (gsize i = 0; i < count; i++)
    if (!g_size_checked_add(&total, total, lengths[i]))
      return FALSE;
  return total == g_bytes_get_size(file->values);
}

// NULL where it is damaged.
static MiCheckpointFile *unpack(GBytes *bytes) {
  guint64 length = 0;
  guint32 crc = 0;
  gsize size = 0, start = strlen(SIGNATURE) + sizeof length;
  const guint8 *data = g_bytes_get_data(bytes, &size);
  if (size < start + sizeof crc)
    return NULL;
  size -= sizeof crc;
  memcpy(&crc, data + size, sizeof crc);
  memcpy(&length, data + strlen(SIGNATURE), sizeof length);
  if (length > size - start || crc != crc32_z(0, data, size))
    return NULL;
  g_autoptr(GBytes) header = g_bytes_new_from_bytes(bytes, start, length);
  g_autoptr(MiCheckpointFile) file = unpack_header(header);
  file->values = g_bytes_new_from_bytes(bytes, start + length, size - start - length);
  return file->label.identity && has_its_values(file) ? g_steal_pointer(&file) : NULL;
}

MiCheckpointFile *mi_checkpoint_file_read(const char *path, GError **error) {
  g_autoptr(GBytes) bytes = mi_file_peek(path, error);
  if (!bytes)
    return NULL;
  if (!starts_with(bytes, SIGNATURE))
    return mi_fail_null(error, MI_ERROR_FORMAT,
                        _("“%s” is not a checkpoint of this version of Michelo."), path);
  MiCheckpointFile *file = unpack(bytes);
  return file ? file
              : mi_fail_null(error, MI_ERROR_FORMAT,
                             _("The checkpoint “%s” is cut short or damaged."), path);
}

void mi_checkpoint_file_free(MiCheckpointFile *file) {
  mi_checkpoint_label_clear(&file->label);
  g_variant_unref(file->state);
  g_bytes_unref(file->values);
  g_free(file);
}

static gboolean fail_to_fit(GError **error) {
  return mi_fail(error, MI_ERROR_MISMATCH,
                 _("The checkpoint was written on another kind of device (--device)."));
}

MiImage *mi_checkpoint_file_frame(const MiCheckpointFile *file, guint index, const MiScan *scan,
                                  GError **error) {
  if (file->frame_bytes != image_bytes(&scan->grid)) {
    fail_to_fit(error);
    return NULL;
  }
  MiImage *image = mi_image_new(&scan->grid, error);
  if (!image)
    return NULL;
  image->unit = g_strdup(scan->unit);
  const guint8 *values = g_bytes_get_data(file->values, NULL);
  memcpy(image->values, values + index * file->frame_bytes, file->frame_bytes);
  return image;
}

static void unpack_doubles(GArray *array, GVariant *state, int which) {
  g_autoptr(GVariant) member = g_variant_get_child_value(state, which);
  gsize count = 0;
  const double *numbers = g_variant_get_fixed_array(member, &count, sizeof *numbers);
  g_array_append_vals(array, numbers, count);
}

static void restore_vectors(const MiCheckpointFile *file, const GPtrArray *vectors) {
  const guint8 *values = g_bytes_get_data(file->values, NULL);
  values += file->n_frames * file->frame_bytes;
  for (guint i = 0; i < vectors->len; i++) {
    gsize bytes = mi_buffer_stored_bytes(vectors->pdata[i]);
    for (gsize done = 0; done < bytes; done += PIECE_BYTES)
      mi_buffer_write_stored(vectors->pdata[i], done, values + done,
                             MIN(PIECE_BYTES, bytes - done));
    values += bytes;
  }
}

static gboolean state_has(const MiCheckpointFile *file, int which, GVariant *floating) {
  g_autoptr(GVariant) saved = g_variant_get_child_value(file->state, which);
  g_autoptr(GVariant) needed = g_variant_ref_sink(floating);
  return g_variant_equal(saved, needed);
}

gboolean mi_checkpoint_file_restore(const MiCheckpointFile *file, MiRun *run, GError **error) {
  if (file->iterations == 0)
    return TRUE;
  g_auto(MiSolverState) state = mi_run_solver_state(run);
  if (!mi_compute_finish(mi_run_compute(run), error))
    return FALSE;
  g_autoptr(GArray) numbers = g_array_new(FALSE, FALSE, sizeof(double));
  unpack_doubles(numbers, file->state, STATE_NUMBERS);
  if (numbers->len != state.numbers->len || !state_has(file, STATE_LENGTHS, pack_lengths(&state)) ||
      !state_has(file, STATE_STEP_KIND, pack_step_kind(run)))
    return fail_to_fit(error);
  g_variant_get_child(file->state, STATE_STEPS, "t", state.steps);
  for (guint i = 0; i < numbers->len; i++)
    *(double *)state.numbers->pdata[i] = g_array_index(numbers, double, i);
  unpack_doubles(mi_run_history(run)->objective, file->state, STATE_OBJECTIVE);
  unpack_doubles(mi_run_history(run)->errors, file->state, STATE_ERRORS);
  restore_vectors(file, state.vectors);
  return mi_compute_finish(mi_run_compute(run), error);
}
