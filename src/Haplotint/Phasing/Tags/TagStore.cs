using System.Runtime.InteropServices;
using Haplotint.Alleles;
using Haplotint.Formats;

namespace Haplotint.Phasing;

/// <summary>
/// The tags of a whole genome, kept on disk in chunks by place. For records in coordinate order, only the chunks
/// nearby are in memory; for any other order, all that were needed stay there.
/// </summary>
internal sealed class TagStore(string? tempDir) : IDisposable
{
    private readonly ScratchFolder scratch = new(tempDir);
    private readonly Dictionary<int, List<Chunk>> chunksOn = [];
    private readonly List<Chunk> loaded = [];
    private FileStream? file, reader;
    private (int Contig, int Start) last;
    private bool inOrder = true;

    // The chunks that may bear on a record within a region, so that each record need not look at all of its contig's.
    private (Region Region, List<Chunk> Chunks) near = (default, []);

    public void Add(int contig, List<ReadTag> tags)
    {
        if (tags.Count == 0)
            return;
        tags.Sort((a, b) => a.Molecule.CompareTo(b.Molecule));
        file ??= scratch.Create();
        var chunk = new Chunk(contig, tags.Min(tag => tag.Start), tags.Max(tag => tag.End), file.Position, tags.Count);
        (CollectionsMarshal.GetValueRefOrAddDefault(chunksOn, contig, out _) ??= []).Add(chunk);
        scratch.Guarded(() =>
        {
            file.Write(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(tags)));
            file.Flush();
            return file;
        });
    }

    /// <summary>
    /// The tag of a record's molecule, if it has one. The contig is numbered as in <see cref="Add"/>.
    /// </summary>
    public ReadTag? Find(int contig, AlignmentRecord record)
    {
        inOrder &= contig != last.Contig || record.Start >= last.Start;
        last = (contig, record.Start);
        if (inOrder)
            Unload(record.Start);

        var molecule = Molecule.Of(record);
        (ReadTag? Tag, long Gap) nearest = (null, Molecule.LongestGap);
        foreach (var chunk in ChunksNear(contig, record))
        {
            if (Gap(chunk.Start, chunk.End, record.Start, record.End) > Molecule.LongestGap)
                continue;
            var tags = Load(chunk);
            int first = Bisect.First(
                tags.Length, (tags, molecule.Name), (at, i) => at.tags[i].Molecule.Name >= at.Name);
            for (int i = first; i < tags.Length && tags[i].Molecule.Name == molecule.Name; i++)
            {
                int anchor = tags[i].Molecule.Anchor;
                bool same = anchor == molecule.Anchor || Math.Max(anchor, molecule.Anchor) == Molecule.Unanchored;
                long gap = Gap(tags[i].Start, tags[i].End, record.Start, record.End);
                if (same && gap <= nearest.Gap)
                    nearest = (tags[i], gap);
            }
        }
        return nearest.Tag;
    }

    public void Dispose()
    {
        file?.Dispose();
        reader?.Dispose();
        scratch.Dispose();
    }

    private static long Gap(int start, int end, int otherStart, int otherEnd) =>
        Math.Max((long)start - otherEnd, (long)otherStart - end);

    private List<Chunk> ChunksNear(int contig, AlignmentRecord record)
    {
        if (contig == near.Region.Contig && record.Start >= near.Region.Start && record.End <= near.Region.End)
            return near.Chunks;
        var region = new Region(contig, record.Start, int.CreateSaturating((long)record.End + Molecule.LongestGap));
        near = (region, chunksOn.GetValueOrDefault(contig)?.FindAll(chunk =>
            Gap(chunk.Start, chunk.End, region.Start, region.End) <= Molecule.LongestGap) ?? []);
        return near.Chunks;
    }

    private ReadTag[] Load(Chunk chunk)
    {
        if (chunk.Tags is null)
        {
            reader ??= new FileStream(file!.Name, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            reader.Position = chunk.Offset;
            reader.ReadExactly(MemoryMarshal.AsBytes((chunk.Tags = new ReadTag[chunk.Count]).AsSpan()));
            loaded.Add(chunk);
        }
        return chunk.Tags;
    }

    private void Unload(int position)
    {
        for (int i = loaded.Count - 1; i >= 0; i--)
        {
            if (loaded[i].Contig == last.Contig && (long)position - loaded[i].End <= Molecule.LongestGap)
                continue;
            loaded[i].Tags = null;
            loaded.RemoveAt(i);
        }
    }

    private sealed record Chunk(int Contig, int Start, int End, long Offset, int Count)
    {
        public ReadTag[]? Tags { get; set; }
    }
}
