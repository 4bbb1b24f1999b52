# shellcheck shell=bash
# Makes the files that the manual's commands name. They are tiny, so that every command is quick.
pet=(--phantom nema --scanner-detectors 64 --scanner-rings 4 --attenuating --counts 5e4)
michelo-cli simulate "${pet[@]}" -o scan.his --save-scanner scanner.json \
  --save-attenuation mumap.nii --save-truth run.nii
michelo-cli simulate "${pet[@]}" --tof-resolution 400 --randoms-fraction 0.2 -o scan.lmDat
michelo-cli simulate --modality ct --beam cone --detector 24,16 --views 36 -o projections.den \
  --save-geometry camera.matrices

study() {
  echo "{\"michelo\": 1, \"files\": {$2}, \"settings\": {$3}}" >"$1.michelo"
}
study study '"data": "scan.his", "scanner": "scanner.json"' ''
study dynamic '"data": "scan.lmDat", "scanner": "scanner.json"' '"frames": "4x15"'
study ct '"data": "projections.den", "geometry": "camera.matrices"' ''

michelo-cli run dynamic.michelo -o dynamic.nii
cp run.nii earlier.nii
michelo-cli simulate --phantom cylinder --attenuating --scanner scanner.json -o cylinder.his
michelo-cli convert projections.den --geometry camera.matrices -o projections.tif
michelo-cli convert scan.lmDat --scanner scanner.json -o events.csv

# GATE's ASCII output, from eight flat sectors of 8 × 4 crystals.
awk 'function photon(event, sector, across, along,  angle, side) {
  angle = sector * atan2(1, 1); side = 8 * (across - 3.5)
  return sprintf("0 %d 0 0.0 0.0 0.0 %.23e 0.511 %.3e %.3e %.3e 0 %d 0 0 %d 0 0 1 0 0 0.0 0.0",
    event, event / 1000, 100 * cos(angle) - side * sin(angle), 100 * sin(angle) + side * cos(angle),
    8 * (along - 1.5), sector, 8 * along + across)
}
BEGIN {
  for (i = 0; i < 1024; i++)
    print photon(i, i % 8, int(i / 8) % 8, int(i / 64) % 4),
      photon(i, (i + 4) % 8, 7 - int(i / 8) % 8, int(i / 256))
}' >runCoincidences.dat
