using System.Collections.Concurrent;

namespace Haplotint.Tests;

public class CrewTests
{
    [Theory]
    [InlineData(2)]
    [InlineData(5)]
    public void Nested_loops_run_each_job_once_on_no_more_threads_than_the_crew_has(int size)
    {
        using var crew = new Crew(size);
        var context = new RunContext { Threads = size, Crew = crew };
        var (runs, threads) = (new int[7 * 9], new ConcurrentDictionary<int, bool>());

        for (int round = 0; round < 2000; round++)
        {
            context.For(7, outer => context.For(9, inner =>
            {
                runs[9 * outer + inner]++;
                threads[Environment.CurrentManagedThreadId] = true;
            }));
        }

        Assert.All(runs, count => Assert.Equal(2000, count));
        Assert.InRange(threads.Count, 1, size);
    }

    [Fact]
    public void Helpers_that_have_gone_to_sleep_join_the_next_loop()
    {
        using var crew = new Crew(3);
        using var allThree = new Barrier(3);
        for (int round = 0; round < 50; round++)
        {
            crew.For(3, _ => Assert.True(allThree.SignalAndWait(TimeSpan.FromMinutes(1))), default);
            Thread.Sleep(round % 3);
        }
    }

    [Fact]
    public void A_failure_arrives_unwrapped_once_no_job_is_running_and_the_crew_goes_on()
    {
        using var crew = new Crew(3);
        int running = 0, sum = 0;

        var failure = Assert.Throws<HaplotintException>(() => crew.For(100, job =>
        {
            Interlocked.Increment(ref running);
            Thread.Sleep(job == 2 ? 0 : 20);
            Interlocked.Decrement(ref running);
            if (job == 2)
                throw new HaplotintException("the third");
        }, default));

        Assert.Equal(("the third", 0), (failure.Message, running));
        crew.For(100, job => Interlocked.Add(ref sum, job), default);
        Assert.Equal(4950, sum);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void A_cancelled_loop_starts_no_job(int threads)
    {
        var context = new RunContext { Threads = threads, Cancellation = new CancellationToken(canceled: true) };

        Assert.Throws<OperationCanceledException>(() => context.For(4, _ => Assert.Fail("it started")));
    }
}
