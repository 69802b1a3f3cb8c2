namespace Haplotint.Formats;

/// <summary>Interleaves sources of records by a key, so that sorted sources give a sorted whole.</summary>
/// <param name="count">How many sources there are. Of equal records, that of the earlier source comes first.</param>
/// <param name="read">Fills a record from one source; false when that has no more.</param>
/// <param name="keyOf">What the order goes by.</param>
internal sealed class RecordMerge<TKey>(
    int count, Func<int, AlignmentRecord, bool> read, Func<AlignmentRecord, TKey> keyOf) : IDisposable
{
    private readonly List<AlignmentRecord> waiting = [];
    private readonly PriorityQueue<int, (TKey, int Source)> queue = new();

    /// <summary>Fills the caller's record with the next one; false when there is none.</summary>
    public bool Next(AlignmentRecord record)
    {
        if (count == 1)
            return read(0, record);
        while (waiting.Count < count)
        {
            waiting.Add(new AlignmentRecord());
            Advance(waiting.Count - 1);
        }

        if (!queue.TryDequeue(out int source, out _))
            return false;
        record.Swap(waiting[source]);
        Advance(source);
        return true;
    }

    public void Dispose() => waiting.ForEach(record => record.Dispose());

    private void Advance(int source)
    {
        if (read(source, waiting[source]))
            queue.Enqueue(source, (keyOf(waiting[source]), source));
    }
}
