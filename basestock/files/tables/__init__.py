"""Reading tables as people and ERPs save them: text and workbooks, numbers and dates."""
