package dev.graphkeep.it;

/** All the tests that run on a {@link SharedServer}. */
interface HttpTests
        extends ActiveGraphTests,
                GraphsTests,
                HistoryTests,
                FeedTests,
                MergeTests,
                LoadAndSaveTests,
                ToolFileTests,
                FindingTests,
                RetryTests,
                ConsoleTests,
                ConsoleEditingTests,
                ConsoleReviewTests,
                ConversationTests,
                InputTests,
                AccessTests,
                RemoteTests,
                OperationsTests {}
