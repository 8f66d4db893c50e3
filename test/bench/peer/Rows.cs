// Both the peer's classes and ByteLens's layout.
class Table
{
    public required List<Row> Rows;
}

record Row(int Id, string Name, double Price, bool InStock, DateTime Added);
