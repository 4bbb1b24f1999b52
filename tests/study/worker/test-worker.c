#include "compute/vector.h"
#include "study/worker/download.h"
#include "support/testing.h"

static MiCompute *open_default(GTask *task, GError **error) {
  const MiDevice *device = mi_device_choose(g_task_get_task_data(task), error);
  g_task_return_boolean(task, TRUE);
  return device ? mi_compute_new(device, NULL, error) : NULL;
}

static void open_device(MiWorker *worker, const char *id) {
  g_autoptr(GTask) task = g_task_new(NULL, NULL, NULL, NULL);
  g_task_set_task_data(task, g_strdup(id), g_free);
  mi_worker_open(worker, task, open_default);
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

int main(int argc, char **argv) {
  mi_test_init(&argc, &argv);
  g_test_add_func("/worker/short-jobs-pass-a-long-one", test_short_jobs_pass_a_long_one);
  g_test_add_func("/worker/no-device", test_no_device);
  g_test_add_func("/worker/stop-in-mid-run", test_stop_in_mid_run);
  g_test_add_func("/worker/download", test_download);
  return g_test_run();
}
