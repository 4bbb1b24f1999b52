// Host work on volumes, whether they are finished or still forming on the device.
#pragma once

#include "study/volume.h"
#include "study/worker/worker.h"

// On the worker: a copy of what the volume's buffer holds now.
MiImage *mi_volume_download(const MiVolume *volume, GError **error);

// `images` has an image for each volume, and NULL for NULL. Ends with g_task_return_*().
typedef void (*MiImagesFunc)(GTask *task, MiImage *const *images);

// Runs `func` off the main thread. Forming volumes are copied while the worker pauses; where all
// are finished, the worker is not needed.
void mi_worker_run_on_images(MiWorker *worker, GTask *task, MiVolume *const *volumes, guint count,
                             MiImagesFunc func);
