"""The words of the library's errors, warnings and notes, a module per topic.

Where a file is ambiguous, the parameter `choices` has the answers that would settle it.
"""
