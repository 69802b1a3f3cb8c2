using System.Collections.Concurrent;

namespace Haplotint;

/// <summary>A fixed number of threads, shared by the stages of a stream.</summary>
internal sealed class Workers : IDisposable
{
    private readonly BlockingCollection<Task> queue = [];
    private readonly Thread[] threads;
    private volatile bool stopped;

    public Workers(int count)
    {
        threads = new Thread[count > 1 ? count : 0];
        for (int t = 0; t < threads.Length; t++)
            (threads[t] = new Thread(Work) { IsBackground = true }).Start();
    }

    /// <summary>Maps items in parallel and yields the results in order, working only a few items ahead.</summary>
    public IEnumerable<TResult> Map<TItem, TResult>(IEnumerable<TItem> items, Func<TItem, TResult> job)
    {
        var running = new Queue<Task<TResult>>();
        foreach (var item in items)
        {
            if (threads.Length == 0)
            {
                yield return job(item);
                continue;
            }
            var task = new Task<TResult>(() => job(item));
            running.Enqueue(task);
            queue.Add(task);
            if (running.Count > threads.Length)
                yield return running.Dequeue().GetAwaiter().GetResult();
        }
        while (running.Count > 0)
            yield return running.Dequeue().GetAwaiter().GetResult();
    }

    /// <summary>Drops the jobs not yet begun and waits for the others, which may be using open files.</summary>
    public void Dispose()
    {
        stopped = true;
        queue.CompleteAdding();
        foreach (var thread in threads)
            thread.Join();
        queue.Dispose();
    }

    private void Work()
    {
        foreach (var task in queue.GetConsumingEnumerable().TakeWhile(_ => !stopped))
            task.RunSynchronously();
    }
}
