"""---
title: Pairwise models
description: Fit the Ising model to yes-or-no data.
---"""

from tools.site.api import area_page

print(area_page("pairwise"))
