"""---
---"""

from tools.site.api import summary_tables

print(summary_tables())
