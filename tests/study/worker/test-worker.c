#include "compute/host.h"
#include "study/worker/download.h"
#include "study/worker/peek.h"
#include "support/testing.h"

static MiCompute *open_named(gpointer id, GError **error) {
  const MiDevice *device = mi_device_choose(id, error);
  return device ? mi_compute_new(device, NULL, error) : NULL;
}

static void open_device(MiWorker *worker, const char *id) {
  mi_worker_open(worker, open_named, g_strdup(id), g_free);
}

static GTask *submit(MiWorker *worker, MiWorkLength length, MiWorkFunc func, gpointer data,
                     GCancellable *cancellable) {
  GTask *task = g_task_new(NULL, cancellable, NULL, NULL);
  g_task_set_task_data(task, data, NULL);
  mi_worker_submit(worker, length, task, func);
  return task;
}

// Takes over `task`.
static gpointer await(GTask *task, GError **error) {
  while (!g_task_get_completed(task))
    g_main_context_iteration(NULL, TRUE);
  gpointer result = g_task_propagate_pointer(task, error);
  g_object_unref(task);
  return result;
}

static void name_context(GTask *task, MiCompute *compute) {
  g_task_return_pointer(task, compute, NULL);
}

static void leave_a_failure(GTask *task, MiCompute *compute) {
  mi_compute_fail(compute, MI_ERROR_DEVICE, "careless");
  name_context(task, compute);
}

static void run_until_stopped(GTask *task, MiCompute *compute) {
  g_async_queue_push(g_task_get_task_data(task), compute);
  while (mi_compute_pause(compute))
    g_usleep(200);
  GError *error = NULL;
  mi_compute_finish(compute, &error);
  g_task_return_error(task, error);
}

static GTask *start_endless(MiWorker *worker, GCancellable *cancellable, MiCompute **compute) {
  g_autoptr(GAsyncQueue) started = g_async_queue_new();
  GTask *task = submit(worker, MI_WORK_LONG, run_until_stopped, started, cancellable);
  *compute = g_async_queue_pop(started);
  return task;
}

static void assert_cancelled(GTask *task) {
  g_autoptr(GError) error = NULL;
  await(task, &error);
  g_assert_error(error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
}

static void test_short_jobs_pass_a_long_one(void) {
  g_autoptr(MiWorker) worker = mi_worker_new();
  open_device(worker, NULL);
  g_autoptr(GCancellable) stop = g_cancellable_new();
  MiCompute *first = NULL;
  GTask *running = start_endless(worker, stop, &first);
  GTask *waiting = submit(worker, MI_WORK_LONG, name_context, NULL, NULL);
  g_assert_true(await(submit(worker, MI_WORK_SHORT, leave_a_failure, NULL, NULL), NULL) == first);

  open_device(worker, "0");
  MiCompute *second = await(submit(worker, MI_WORK_SHORT, name_context, NULL, NULL), NULL);
  g_assert_true(second && second != first);
  g_assert_false(g_task_get_completed(running) || g_task_get_completed(waiting));
  g_cancellable_cancel(stop);
  assert_cancelled(running);
  g_assert_true(await(waiting, NULL) == first);
}

static void test_no_device(void) {
  g_autoptr(MiWorker) worker = mi_worker_new();
  open_device(worker, "no such device");
  g_autoptr(GError) error = NULL;
  g_assert_null(await(submit(worker, MI_WORK_LONG, name_context, NULL, NULL), &error));
  mi_assert_error_mentions(&error, "no such device", NULL);
}

static void test_stop_in_mid_run(void) {
  for (int has_cancellable = 0; has_cancellable < 2; has_cancellable++) {
    g_autoptr(MiWorker) worker = mi_worker_new();
    open_device(worker, NULL);
    g_autoptr(GCancellable) cancellable = has_cancellable ? g_cancellable_new() : NULL;
    MiCompute *compute = NULL;
    GTask *running = start_endless(worker, cancellable, &compute);
    GTask *waiting = submit(worker, MI_WORK_LONG, name_context, NULL, NULL);
    mi_worker_stop(worker);
    assert_cancelled(running);
    assert_cancelled(waiting);
    assert_cancelled(submit(worker, MI_WORK_SHORT, name_context, NULL, NULL));
  }
}

static void make_volume(GTask *task, MiCompute *compute) {
  g_autoptr(MiBuffer) buffer = mi_vector_new_from(compute, (const float[]){9, 1, 2, 9}, 4);
  g_task_return_pointer(task, mi_volume_new(&(MiGrid){{2, 1, 1}, {1, 1, 1}}, NULL, NULL, buffer, 1),
                        NULL);
}

static void keep_second_image(GTask *task, MiImage *const *images) {
  g_assert_null(images[0]);
  g_task_return_pointer(task, mi_image_ref(images[1]), NULL);
}

static void test_download(void) {
  g_autoptr(MiWorker) worker = mi_worker_new();
  open_device(worker, NULL);
  g_autoptr(MiVolume) volume = await(submit(worker, MI_WORK_SHORT, make_volume, NULL, NULL), NULL);
  GTask *task = g_task_new(NULL, NULL, NULL, NULL);
  mi_worker_run_on_images(worker, task, (MiVolume *[]){NULL, volume}, 2, keep_second_image);
  g_autoptr(MiImage) image = await(task, NULL);
  g_assert_true(image->values[0] == 1 && image->values[1] == 2);
}

// Behind other values, as a refined box lies.
static void assert_peeks(MiCompute *compute) {
  enum {
    OFFSET = 5
  };
  MiGrid grid = {{7, 4, 3}, {1, 1, 1}};
  gsize count = mi_grid_count(&grid);
  g_autoptr(MiBuffer) buffer = mi_test_random_vector(compute, OFFSET + count, 1, -1, 1);
  mi_buffer_write(buffer, 0, (float[OFFSET]){9, -9, 9, -9, 9}, OFFSET * sizeof(float));
  g_autofree float *values = mi_test_read(buffer);
  MiImage image = {grid, values + OFFSET};
  g_autoptr(MiVolume) volume = mi_volume_new(&grid, "Bq/mL", NULL, buffer, OFFSET);
  for (int normal = 0; normal < 3; normal++)
    for (int index = MI_SLICE_MAXIMUM; index < 3; index++) {
      g_autoptr(MiPlane) found = mi_peek_slice(volume, normal, index, NULL);
      g_autoptr(MiPlane) expected = mi_image_slice(&image, normal, index);
      g_assert_cmpstr(found->unit, ==, "Bq/mL");
      g_assert_cmpmem(found->values, sizeof(float) * found->width * found->height, expected->values,
                      sizeof(float) * expected->width * expected->height);
    }
  MiValueRange found = {0}, expected = mi_range_of_values(image.values, count);
  g_assert_true(mi_peek_range(volume, &found, NULL));
  g_assert_true(found.least == expected.least && found.greatest == expected.greatest);

  g_autoptr(GError) error = NULL;
  mi_compute_fail(compute, MI_ERROR_DEVICE, "gone");
  g_assert_null(mi_peek_slice(volume, MI_Z, 0, &error));
  mi_assert_error_mentions(&error, "gone", NULL);
}

static void test_peek_on_the_host(void) {
  MiCompute *device = mi_test_compute(MI_SHAPE_AUTO);
  g_autoptr(MiCompute) plain = mi_compute_new_plain(device);
  assert_peeks(plain);
  g_autoptr(GPtrArray) members = g_ptr_array_new_with_free_func((GDestroyNotify)mi_compute_unref);
  g_ptr_array_add(members, mi_compute_new(mi_compute_device(device), NULL, NULL));
  g_autoptr(MiCompute) streaming = mi_compute_new_streaming(device, members);
  assert_peeks(streaming);
}

int main(int argc, char **argv) {
  mi_test_init(&argc, &argv);
  g_test_add_func("/worker/short-jobs-pass-a-long-one", test_short_jobs_pass_a_long_one);
  g_test_add_func("/worker/no-device", test_no_device);
  g_test_add_func("/worker/stop-in-mid-run", test_stop_in_mid_run);
  g_test_add_func("/worker/download", test_download);
  mi_test_add_shapes("/worker/peek", assert_peeks);
  g_test_add_func("/worker/peek/host", test_peek_on_the_host);
  return g_test_run();
}
