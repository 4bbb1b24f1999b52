// Between them, these have a value of each kind of setting, and each text with a syntax of its own.
#include "io/samples/making.h"

void make_study_samples(void) {
  make_text(
      "pet.michelo",
      "{\n  \"michelo\": 1,\n"
      "  \"files\": {\"data\": \"scan.lmDat\", \"scanner\": \"scanner.json\", \"psf\": "
      "\"psf.csv\"},\n"
      "  \"settings\": {\"algorithm\": \"osem\", \"iterations\": 4, \"voxel\": [2.5, 2.5, 2],\n"
      "    \"tof-fwhm\": 210.5, \"record-layout\": \"tof-randoms\", \"frames\": \"2x0.005,0.01\",\n"
      "    \"time-window\": [0.001, 0.5]}\n}\n");
  make_text("gate.michelo",
            "{\n  \"michelo\": 1,\n"
            "  \"files\": {\"data\": \"idsCoincidences.dat\", \"scanner\": \"plain.json\"},\n"
            "  \"settings\": {\"gate-mask\": \"0 1 0 0 0 0 1 1 0 0 0 1 0 0 0 0 0 0\",\n"
            "    \"gate-crystals\": [2, 2], \"crystal-rotation\": -3, \"mirror-crystals\": true,\n"
            "    \"masked-detectors\": \"3 20-22\",\n"
            "    \"energy-window\": [350, 650.5]}\n}\n");
  make_text(
      "ct.michelo",
      "{\n  \"michelo\": 1,\n  \"files\": {\"data\": \"image.den\", \"angles\": \"angles.txt\"},\n"
      "  \"settings\": {\"beam\": \"cone\", \"pixel\": 0.5, \"source-axis\": 100.5,\n"
      "    \"source-detector\": 150, \"axis\": 2.25, \"size\": [4, 4, 2]}\n}\n");
  make_text(
      "phantom.michelo",
      "{\n  \"michelo\": 1,\n  \"settings\": {\"modality\": \"pet\", \"phantom\": \"cylinder\",\n"
      "    \"shapes\": \"sphere 30.5,0,0,8,4; box 0,-20,0,10,1.5\",\n"
      "    \"faults\": \"block 3,0; crystal 7,2.5; swap 1,2\"}\n}\n");
  make_text(
      "lesson.michelo",
      "{\n  \"michelo\": 1,\n  \"title\": \"Counts\",\n  \"summary\": \"Noise\",\n"
      "  \"settings\": {\"modality\": \"pet\", \"phantom\": \"cylinder\", \"iterations\": 2},\n"
      "  \"steps\": [{\"title\": \"Few\", \"try\": \"Drag.\", \"notice\": \"Speckle.\",\n"
      "    \"settings\": {\"iterations\": null}, \"view\": \"simulation\", \"cut\": \"coronal\",\n"
      "    \"panels\": [\"sinogram\", \"image\"], \"actions\": [\"em.step\"],\n"
      "    \"controls\": [\"subsets\", {\"setting\": \"counts\", \"values\": [1000, 5000]},\n"
      "      {\"setting\": \"post-filter\", \"from\": 0.5, \"to\": 2, \"step\": 0.5}],\n"
      "    \"compare\": {\"title\": \"Many\", \"settings\": {\"counts\": 100000}},\n"
      "    \"claims\": [{\"measure\": \"error\", \"below\": 30.5}]}]\n}\n");
}
