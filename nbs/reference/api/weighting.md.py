"""---
title: Surveys, studies and tables
description: Rake a sample, balance treatment arms, or fit a table to its totals.
---"""

from tools.site.api import area_page

print(area_page("weighting"))
