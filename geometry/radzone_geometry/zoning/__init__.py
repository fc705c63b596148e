"""From drawn shapes to zones: junctions, faces, faults and meshes."""
