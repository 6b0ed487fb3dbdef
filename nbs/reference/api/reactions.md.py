"""---
title: Reaction networks
description: Follow random chemical kinetics through time.
---"""

from tools.site.api import area_page

print(area_page("reactions"))
