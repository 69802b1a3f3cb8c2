namespace Haplotint.Formats;

/// <summary>
/// An index of alignments. Readers on several threads may share that of a BAM file, but not a CRAM's.
/// </summary>
internal sealed class HtsIndex : HtsHandle
{
    /// <summary>The width of a CSI index's smallest bins, in bits: 16 kb, as in BAI and TBI.</summary>
    public const int CsiShift = 14;

    /// <summary>The first position that BAI and TBI cannot hold.</summary>
    public const int SmallIndexEnd = 1 << 29;

    // Each level is 8 times as wide as the last, so six reach 2^32.
    private const int Levels = 6;
    private const int Csi = 0;

    private HtsFile? owner;

    /// <summary>How many records have no contig.</summary>
    public long UnplacedCount => (long)Htslib.hts_idx_get_n_no_coor(this);

    /// <summary>Starts an index in memory.</summary>
    public static HtsIndex Start(int contigs, ulong offset) =>
        Htslib.hts_idx_init(contigs, Csi, offset, CsiShift, Levels) is { IsInvalid: false } index
            ? index
            : throw new InsufficientMemoryException();

    /// <summary>Adds the record that ends at a virtual offset. False if it is out of order.</summary>
    public bool TryAdd(AlignmentRecord record, ulong offset) =>
        Htslib.hts_idx_push(this, record.Contig, record.Start, record.End, offset, record.IsMapped ? 1 : 0) == 0;

    public void Finish(ulong offset)
    {
        if (Htslib.hts_idx_finish(this, offset) != 0)
            throw new InsufficientMemoryException();
    }

    /// <summary>How many mapped records a contig of a BAM file has.</summary>
    public long MappedCount(int contig) =>
        Htslib.hts_idx_get_stat(this, contig, out ulong mapped, out _) == 0 ? (long)mapped : 0;

    /// <summary>Keeps a CRAM file open until this index of it is freed, which reaches into the file.</summary>
    public HtsIndex LivingIn(HtsFile cram)
    {
        bool held = false;
        if (!IsInvalid)
            cram.DangerousAddRef(ref held);
        owner = held ? cram : null;
        return this;
    }

    protected override void Free()
    {
        Htslib.hts_idx_destroy(handle);
        owner?.DangerousRelease();
    }
}
