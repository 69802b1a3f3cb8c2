using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace Haplotint;

/// <summary>
/// Threads that help with one parallel loop after another. They stay awake briefly between loops, so that a loop of
/// a few microseconds is worth sharing. The caller works too, and never waits for a helper that has taken no job.
/// </summary>
/// <param name="size">The most threads at work, the caller's included.</param>
internal sealed class Crew(int size) : IDisposable
{
    // About what it takes to put a thread to sleep and wake it. Longer would burn CPU time between distant loops.
    private static readonly TimeSpan Patience = TimeSpan.FromMicroseconds(Environment.ProcessorCount > 1 ? 100 : 0);

    private readonly List<Thread> helpers = [];
    private readonly SemaphoreSlim wakeUp = new(0);
    private readonly Lock gate = new();
    private volatile Loop[] loops = [];
    private volatile bool dismissed;
    private int asleep;

    private Loop? InnermostWithJobs => Array.FindLast(loops, loop => loop.HasJobs);

    /// <summary>Runs the jobs, handed out in order. A job may run a loop of its own.</summary>
    public void For(int count, Action<int> job, CancellationToken cancellation)
    {
        var loop = new Loop(count, job, cancellation);
        lock (gate)
        {
            Hire(Math.Min(size - 1, loops.Length + count - 1));
            loops = [.. loops, loop];
            Wake(loops.Length > 1 ? size : count - 1);
        }

        try
        {
            loop.Lead();
        }
        finally
        {
            lock (gate)
                loops = loops.Length == 1 ? [] : [.. loops.Where(other => other != loop)];
        }
    }

    public void Dispose()
    {
        dismissed = true;
        wakeUp.Release(helpers.Count + 1);
        helpers.ForEach(helper => helper.Join());
        wakeUp.Dispose();
    }

    private static bool SpinUntil<T>(T state, Func<T, bool> isMet)
    {
        for (long start = Stopwatch.GetTimestamp(); !isMet(state); Thread.SpinWait(1))
        {
            if (Stopwatch.GetElapsedTime(start) >= Patience)
                return false;
        }

        return true;
    }

    private void Hire(int wanted)
    {
        while (helpers.Count < wanted)
        {
            var helper = new Thread(Help) { IsBackground = true };
            helper.Start();
            helpers.Add(helper);
        }
    }

    private void Wake(int wanted)
    {
        for (; asleep > Math.Max(0, helpers.Count - wanted); asleep--)
            wakeUp.Release();
    }

    private void Help()
    {
        while (!dismissed)
        {
            if (SpinUntil(this, crew => crew.dismissed || crew.InnermostWithJobs is not null))
            {
                InnermostWithJobs?.Work();
                continue;
            }

            lock (gate)
            {
                if (InnermostWithJobs is not null)
                    continue;
                asleep++;
            }

            wakeUp.Wait();
        }
    }

    private sealed class Loop(int count, Action<int> job, CancellationToken cancellation)
    {
        private readonly int count = count;

        // The first job is the caller's, so that in loop after loop the same data stays in the same cache.
        private int taken = 1;
        private int done;
        private volatile bool awaited;
        private ExceptionDispatchInfo? failure;

        public bool HasJobs => Volatile.Read(ref taken) < count;

        private bool IsDone => Volatile.Read(ref done) >= count;

        public void Lead()
        {
            if (count > 0)
                Run(0);
            Work();
            if (!SpinUntil(this, loop => loop.IsDone))
            {
                lock (this)
                {
                    awaited = true;
                    for (Interlocked.MemoryBarrier(); !IsDone;)
                        Monitor.Wait(this);
                }
            }

            failure?.Throw();
        }

        public void Work()
        {
            for (int index; HasJobs && (index = Interlocked.Increment(ref taken) - 1) < count;)
                Run(index);
        }

        private void Run(int index)
        {
            try
            {
                if (Volatile.Read(ref failure) is null)
                {
                    cancellation.ThrowIfCancellationRequested();
                    job(index);
                }
            }
            catch (Exception e)
            {
                Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(e), null);
            }

            if (Interlocked.Increment(ref done) == count && awaited)
            {
                lock (this)
                    Monitor.Pulse(this);
            }
        }
    }
}
