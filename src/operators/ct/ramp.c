#include "operators/ct/ramp.h"

#include <kiss_fft.h>
#include <math.h>
#include <string.h>

struct MiRamp {
  int length, first, last;
  int margin; // pixels over which a truncated line is led down to zero
  int size;   // of the transform
  kiss_fft_cfg transform;
  float *response, *fade;
};

// `frequency` is 1 at the cut-off.
static double window_at(MiRampWindow window, double frequency) {
  double angle = G_PI_2 * frequency;
  if (frequency > 1)
    return 0;
  switch (window) {
  case MI_WINDOW_SHEPP_LOGAN:
    return angle > 0 ? sin(angle) / angle : 1;
  case MI_WINDOW_COSINE:
    return cos(angle);
  case MI_WINDOW_HAMMING:
    return 0.54 + 0.46 * cos(2 * angle);
  case MI_WINDOW_HANN:
    return 0.5 + 0.5 * cos(2 * angle);
  default:
    return 1;
  }
}

// The band-limited ramp is sampled in space: |f| sampled in frequency would shift the image's
// level. Without a filter the image is the mean line integral over the detector's width.
static double impulse_response(const MiRamp *ramp, MiRampWindow window, int distance) {
  if (window == MI_WINDOW_NONE)
    return distance == 0 ? 1 / (G_PI * ramp->length) : 0;
  return distance == 0 ? 0.25 : distance % 2 == 0 ? 0 : -1 / pow(G_PI * distance, 2);
}

static void fill_response(MiRamp *ramp, const MiRampFilter *filter) {
  int size = ramp->size;
  double cutoff = filter->cutoff > 0 && filter->window != MI_WINDOW_NONE ? filter->cutoff : 1;
  g_autofree kiss_fft_cpx *impulse = g_new0(kiss_fft_cpx, 2 * (gsize)size);
  for (int i = 0; i < size; i++)
    impulse[i].r = impulse_response(ramp, filter->window, MIN(i, size - i));
  kiss_fft(ramp->transform, impulse, impulse + size);
  for (int i = 0; i < size; i++)
    ramp->response[i] = impulse[size + i].r / size *
                        window_at(filter->window, 2.0 * MIN(i, size - i) / size / cutoff);
}

// Mostly of the factor 4, which kissfft is quickest at.
static int transform_size(int least) {
  return 16 * kiss_fft_next_fast_size((least + 15) / 16);
}

MiRamp *mi_ramp_new(const MiRampFilter *filter, int length, int first, int last) {
  MiRamp *ramp = g_new(MiRamp, 1);
  int margin = filter->window == MI_WINDOW_NONE ? 0 : length / 16;
  int farthest = MAX(last, length - 1) - MIN(first, 0) + margin;
  int size = transform_size(2 * farthest + 1);
  *ramp = (MiRamp){length, first, last, margin, size, kiss_fft_alloc(size, FALSE, NULL, NULL)};
  ramp->response = g_new(float, size);
  ramp->fade = g_new(float, margin);
  for (int i = 0; i < margin; i++)
    ramp->fade[i] = pow(cos(G_PI_2 * (i + 1) / (margin + 1)), 2);
  fill_response(ramp, filter);
  return ramp;
}

void mi_ramp_free(MiRamp *ramp) {
  kiss_fft_free(ramp->transform);
  g_free(ramp->response);
  g_free(ramp->fade);
  g_free(ramp);
}

gsize mi_ramp_scratch(const MiRamp *ramp) {
  return 4 * (gsize)ramp->size;
}

static kiss_fft_cpx scaled(kiss_fft_cpx value, float factor) {
  return (kiss_fft_cpx){value.r * factor, value.i * factor};
}

// The response is real, so the two lines stay apart as real and imaginary part.
void mi_ramp_apply(const MiRamp *ramp, float *const lines[2], float *const filtered[2],
                   gsize stride, float *scratch) {
  int size = ramp->size, length = ramp->length;
  kiss_fft_cpx *signal = (kiss_fft_cpx *)scratch, *spectrum = signal + size;
  for (int i = 0; i < length; i++)
    signal[i] = (kiss_fft_cpx){lines[0][i], lines[1][i]};
  memset(signal + length, 0, (size - length) * sizeof *signal);
  for (int i = 0; i < ramp->margin; i++) {
    signal[length + i] = scaled(signal[length - 1], ramp->fade[i]);
    signal[size - 1 - i] = scaled(signal[0], ramp->fade[i]);
  }
  kiss_fft(ramp->transform, signal, spectrum);
  for (int i = 0; i < size; i++)
    spectrum[i] = scaled(spectrum[i], ramp->response[i]);
  // A second forward transform is the inverse, mirrored.
  kiss_fft(ramp->transform, spectrum, signal);
  for (int pixel = ramp->first; pixel <= ramp->last; pixel++) {
    kiss_fft_cpx value = signal[pixel > 0 ? size - pixel : -pixel];
    filtered[1][(pixel - ramp->first) * stride] = value.i;
    filtered[0][(pixel - ramp->first) * stride] = value.r;
  }
}
