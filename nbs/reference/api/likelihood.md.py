"""---
title: Likelihood
description: Maximise a likelihood, and get standard errors and tests.
---"""

from tools.site.api import area_page

print(area_page("likelihood"))
