namespace Haplotint.Formats;

/// <summary>The usable records of one region, from all files of a <see cref="ReadSource"/>. For one thread.</summary>
internal sealed class ReadCursor(int start, bool[]? wantedGroups, SkippedReads? totals, CancellationToken cancellation)
    : IDisposable
{
    private readonly List<Lane> lanes = [];
    private readonly SkippedReads skipped = new();
    private RecordMerge<int>? merge;

    /// <summary>Fills the caller's record with the next one; false when there is none.</summary>
    public bool Next(AlignmentRecord record) =>
        (merge ??= new(lanes.Count, (lane, next) => NextOf(lanes[lane], next), next => next.Start)).Next(record);

    /// <summary>Takes over a file's reader. Only <see cref="ReadSource"/> calls this.</summary>
    public void Add(ReadInput input, AlignmentReader reader, int[] contigOf) =>
        lanes.Add(new Lane(input, reader, contigOf));

    public void Dispose()
    {
        if (lanes.Count > 0)
            totals?.Add(skipped);
        foreach (var lane in lanes)
            lane.Input.Index.Return(lane.Reader);
        merge?.Dispose();
        lanes.Clear();
    }

    private bool NextOf(Lane lane, AlignmentRecord record)
    {
        while (lane.Reader.Read(record))
        {
            cancellation.ThrowIfCancellationRequested();
            if (record.Start < lane.LastStart)
                throw new HaplotintException(
                    $"{lane.Reader.Name} is not sorted, so its index is another file's. Delete it.");
            lane.LastStart = record.Start;

            var reason = lane.Input.Judge(record);
            record.Group = reason is null ? lane.Input.GroupOf(record) : 0;
            if (reason is null && wantedGroups?[record.Group] != false)
            {
                record.Renumber(lane.ContigOf);
                if (record.Start >= start)
                    skipped.AddUsed();
                return true;
            }
            // A record that reaches in from the left is counted by the cursor that it starts in.
            if (record.Start >= start)
                skipped.Add(reason ?? SkipReason.OtherSample);
        }
        return false;
    }

    private sealed record Lane(ReadInput Input, AlignmentReader Reader, int[] ContigOf)
    {
        public int LastStart { get; set; } = -1;
    }
}
