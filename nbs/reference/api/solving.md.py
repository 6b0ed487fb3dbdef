"""---
title: Solving
description: Find the distribution on a list of states, or check that there is one.
---"""

from tools.site.api import area_page

print(area_page("solving"))
