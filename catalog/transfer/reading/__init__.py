"""From a file, as people and portals write it, to rows of cells."""
