namespace Haplotint.Phasing.Overview;

/// <summary>Of a stream of items, the few that score highest. Of equal ones, the earlier.</summary>
internal sealed class Best<T>(int capacity)
{
    private readonly PriorityQueue<T, (double Score, long Earliness)> kept = new();

    /// <summary>How many were added, kept or not.</summary>
    public long Seen { get; private set; }

    /// <summary>The highest first.</summary>
    public IEnumerable<T> Items =>
        kept.UnorderedItems.OrderByDescending(item => item.Priority).Select(item => item.Element);

    public IEnumerable<T> InOrderAdded =>
        kept.UnorderedItems.OrderByDescending(item => item.Priority.Earliness).Select(item => item.Element);

    public bool WouldKeep(double score) =>
        kept.Count < capacity || (kept.TryPeek(out _, out var worst) && score > worst.Score);

    /// <summary>Returns the item that had to go, if any.</summary>
    public T? Add(T item, double score)
    {
        kept.Enqueue(item, (score, -Seen++));
        return kept.Count > capacity ? kept.Dequeue() : default;
    }
}
