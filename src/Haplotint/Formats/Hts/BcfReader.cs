namespace Haplotint.Formats;

/// <summary>A BCF file as the text of a VCF file.</summary>
internal sealed unsafe class BcfReader : ForwardStream
{
    private readonly HtsFile file;
    private readonly BcfHeaderHandle header;
    private readonly BcfRecordHandle record;
    private readonly string name;
    private KString text;
    private int delivered;

    public BcfReader(string path, string name)
        : base(FileAccess.Read)
    {
        this.name = name;
        file = HtsFile.OpenRead(path, name, kind => kind == HtsKind.Bcf ? null : TextInput.Damage);
        (header, record) = (Htslib.bcf_hdr_read(file), Htslib.bcf_init());
        fixed (KString* buffer = &text)
        {
            if (!header.IsInvalid && !record.IsInvalid && Htslib.bcf_hdr_format(header, isBcf: 0, buffer) == 0)
                return;
        }
        Dispose();
        throw TextInput.Damaged(name);
    }

    public override int Read(Span<byte> buffer)
    {
        if (delivered == (int)text.Length && !NextRecord())
            return 0;
        int count = Math.Min(buffer.Length, (int)text.Length - delivered);
        new ReadOnlySpan<byte>(text.Text + delivered, count).CopyTo(buffer);
        delivered += count;
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        Htslib.hts_free(text.Text);
        text = default;
        record.Dispose();
        header.Dispose();
        file.Dispose();
        base.Dispose(disposing);
    }

    private bool NextRecord()
    {
        (text.Length, delivered) = (0, 0);
        int status = Htslib.bcf_read(file, header, record);
        if (status == -1 && file.Blocks->Error == 0)
            return false;
        fixed (KString* buffer = &text)
        {
            if (status < 0 || Htslib.vcf_format(header, record, buffer) != 0)
                throw TextInput.Damaged(name);
        }
        return true;
    }
}
